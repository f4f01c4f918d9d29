//! What the shell can be asked to do. Menus, keys and the help all come from here.

use egui::{Key, KeyboardShortcut, Modifiers};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Command {
    Open,
    OpenFolder,
    Reload,
    Back,
    SaveView,
    SaveViewAs,
    Export,
    Record,
    Screenshot,
    CopyCommandLine,
    ToggleTour,
    AddKeyframe,
    PlayTour,
    ClosePane,
    TogglePanel,
    ToggleTheme,
    ToggleFrameTimes,
    Help,
    Quit,
}

impl Command {
    /// Plain keys are left to the views.
    pub const KEYS: &[(Self, KeyboardShortcut)] = &[
        (Self::Open, with_control(Key::O)),
        (Self::Reload, alone(Key::F5)),
        (Self::Back, KeyboardShortcut::new(Modifiers::ALT, Key::ArrowLeft)),
        (Self::SaveView, with_control(Key::S)),
        (Self::Export, with_control(Key::E)),
        (Self::Screenshot, with_control(Key::P)),
        (Self::CopyCommandLine, with_control(Key::Y)),
        (Self::ToggleTour, with_control(Key::T)),
        (Self::AddKeyframe, with_control(Key::K)),
        (Self::PlayTour, with_control(Key::R)),
        (Self::ClosePane, with_control(Key::W)),
        (Self::TogglePanel, with_control(Key::B)),
        (Self::ToggleTheme, with_control(Key::L)),
        (Self::ToggleFrameTimes, alone(Key::F3)),
        (Self::Help, alone(Key::Questionmark)),
        (Self::Quit, with_control(Key::Q)),
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Open => "Open…",
            Self::OpenFolder => "Open a folder or repository…",
            Self::Reload => "Reload",
            Self::Back => "Back to the view before",
            Self::SaveView => "Save the view",
            Self::SaveViewAs => "Save the view as…",
            Self::Export => "Export…",
            Self::Record => "Record the tour as a video",
            Self::Screenshot => "Take a screenshot",
            Self::CopyCommandLine => "Copy as a command",
            Self::ToggleTour => "Show or hide the tour",
            Self::AddKeyframe => "Add a keyframe",
            Self::PlayTour => "Play or pause the tour",
            Self::ClosePane => "Close the pane",
            Self::TogglePanel => "Show or hide the panel",
            Self::ToggleTheme => "Dark or light theme",
            Self::ToggleFrameTimes => "Frame times",
            Self::Help => "Keys",
            Self::Quit => "Quit",
        }
    }

    pub fn needs_view(self) -> bool {
        !matches!(
            self,
            Self::Open | Self::OpenFolder | Self::ToggleTheme | Self::ToggleFrameTimes | Self::Help | Self::Quit
        )
    }

    /// Empty for a command without a key.
    pub fn keys(self, context: &egui::Context) -> String {
        match Self::KEYS.iter().find(|(command, _)| *command == self) {
            Some((Self::Help, _)) => "?".to_owned(),
            Some((_, shortcut)) => context.format_shortcut(shortcut),
            None => String::new(),
        }
    }

    /// Takes the key presses, so that the view does not see them too.
    pub fn pressed(context: &egui::Context) -> Vec<Self> {
        let typing = context.text_edit_focused();
        let free = Self::KEYS.iter().filter(|(command, _)| {
            !(typing && matches!(command, Self::Help | Self::Back | Self::CopyCommandLine | Self::ClosePane))
        });
        let pressed = free.filter(|(_, keys)| context.input_mut(|input| input.consume_shortcut(keys)));
        pressed.map(|&(command, _)| command).collect()
    }
}

const fn with_control(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const fn alone(key: Key) -> KeyboardShortcut {
    KeyboardShortcut::new(Modifiers::NONE, key)
}
