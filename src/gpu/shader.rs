//! WGSL from `shaders/`, embedded in the binary.

#[derive(Debug, Clone, Copy)]
pub(crate) struct Shader {
    pub name: &'static str,
    pub source: &'static str,
}

/// `wgsl!("timeline/resolve", "shared/color")` is an entry shader followed by the helpers that it uses.
macro_rules! wgsl {
    ($entry:literal $(, $helper:literal)*) => {
        $crate::gpu::Shader {
            name: $entry,
            source: concat!(
                include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $entry, ".wgsl")),
                $(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $helper, ".wgsl")),)*
            ),
        }
    };
}
pub(crate) use wgsl;

/// Validates a shader, and returns the size of its struct `name` and the offset of each field.
#[cfg(test)]
pub(crate) fn wgsl_layout(shader: Shader, name: &str) -> (usize, Vec<(String, usize)>) {
    use wgpu::naga::{TypeInner, front::wgsl, valid};
    let module = wgsl::parse_str(shader.source).unwrap_or_else(|e| panic!("{}", e.emit_to_string(shader.source)));
    valid::Validator::new(valid::ValidationFlags::all(), valid::Capabilities::default()).validate(&module).unwrap();
    let found = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name));
    let Some(TypeInner::Struct { members, span }) = found.map(|(_, ty)| &ty.inner) else {
        panic!("{} has no struct {name}", shader.name)
    };
    (*span as usize, members.iter().map(|member| (member.name.clone().unwrap(), member.offset as usize)).collect())
}

/// Holds a Rust struct against the WGSL struct of the same name: `assert_layout!(SHADER, Frame { size, bias })`.
#[cfg(test)]
macro_rules! assert_layout {
    ($shader:expr, $name:ident { $($field:ident),* $(,)? }) => {
        assert_eq!(
            $crate::gpu::wgsl_layout($shader, stringify!($name)),
            (size_of::<$name>(), vec![$((stringify!($field).to_owned(), std::mem::offset_of!($name, $field))),*]),
        )
    };
}
#[cfg(test)]
pub(crate) use assert_layout;
