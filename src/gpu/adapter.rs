//! Chooses the adapter to draw on: any graphics card, even one that offers only OpenGL, before a software driver.
//!
//! wgpu can rank all backends at once, but merely looking for OpenGL loads a second driver, which takes longer than
//! drawing a small picture. So OpenGL is asked only when it could give something better than what was found.

use super::device::Gpu;
use crate::error::{Error, Result};
use crate::platform::files;
use std::cell::OnceCell;
use std::path::Path;
use std::rc::Rc;
use wgpu::{Backends, DeviceType, InstanceDescriptor, PowerPreference};

/// A device, with what a window needs to show its pictures.
pub(crate) struct WindowGpu {
    pub gpu: Gpu,
    pub instance: wgpu::Instance,
    pub surface: Rc<wgpu::Surface<'static>>,
}

impl Gpu {
    /// A device for drawing without a window.
    pub fn open() -> Result<Self> {
        let find = |backends| {
            let instance = instance(backends, InstanceDescriptor::new_without_display_handle());
            adapters(&instance).map(|adapter| (adapter.get_info().device_type, adapter)).collect()
        };
        Search::on_this_machine().first_usable(find, |adapter| Self::open_on(adapter.clone()))
    }
}

impl WindowGpu {
    pub fn open(
        descriptor: impl Fn() -> InstanceDescriptor,
        create_surface: impl Fn(&wgpu::Instance) -> Result<wgpu::Surface<'static>, wgpu::CreateSurfaceError>,
    ) -> Result<Self> {
        let find = |backends| {
            let instance = instance(backends, descriptor());
            let surface = create_surface(&instance).inspect_err(|error| log::info!("no surface: {error}"));
            let Ok(surface) = surface.map(Rc::new) else { return Vec::new() };
            let able = adapters(&instance).filter(|adapter| adapter.is_surface_supported(&surface));
            able.map(|adapter| (adapter.get_info().device_type, (adapter, instance.clone(), surface.clone()))).collect()
        };
        Search::on_this_machine().first_usable(find, |(adapter, instance, surface)| {
            Ok(Self { gpu: Gpu::open_on(adapter.clone())?, instance: instance.clone(), surface: surface.clone() })
        })
    }
}

/// Honours wgpu's environment variables. `WGPU_BACKEND` narrows `backends`.
fn instance(backends: Backends, descriptor: InstanceDescriptor) -> wgpu::Instance {
    let descriptor = InstanceDescriptor { flags: wgpu::InstanceFlags::empty(), ..descriptor }.with_env();
    wgpu::Instance::new(InstanceDescriptor { backends: backends & descriptor.backends, ..descriptor })
}

fn adapters(instance: &wgpu::Instance) -> impl Iterator<Item = wgpu::Adapter> {
    let found = pollster::block_on(instance.enumerate_adapters(Backends::all()));
    found.into_iter().inspect(|adapter| log::info!("found {:?}", adapter.get_info()))
}

/// The order in which adapters are tried.
struct Search {
    power: PowerPreference,
    /// False only if the machine surely has no graphics card.
    may_have_card: bool,
}

impl Search {
    fn on_this_machine() -> Self {
        Self {
            power: PowerPreference::from_env().unwrap_or(PowerPreference::HighPerformance),
            may_have_card: !cfg!(target_os = "linux") || has_card(Path::new("/dev")),
        }
    }

    /// `find` lists the adapters of some backends, and is asked once at most for each. An adapter that `open` refuses
    /// is passed over. If all are refused, the error is that of the best.
    fn first_usable<A, T>(
        &self,
        find: impl Fn(Backends) -> Vec<(DeviceType, A)>,
        open: impl Fn(&A) -> Result<T>,
    ) -> Result<T> {
        let modern = (Backends::PRIMARY, OnceCell::new());
        let gl = (Backends::GL, OnceCell::new());
        let hardware: fn(DeviceType) -> bool = |device_type| device_type != DeviceType::Cpu;
        let software: fn(DeviceType) -> bool = |device_type| device_type == DeviceType::Cpu;
        let mut steps = [(&modern, hardware), (&gl, hardware), (&modern, software), (&gl, software)];
        if !self.may_have_card {
            steps.swap(1, 2);
        }
        let mut first_refusal: Option<Error> = None;
        for ((backends, found), is_wanted) in steps {
            let found = found.get_or_init(|| {
                let mut found = find(*backends);
                crate::sort::by_key(&mut found, |(device_type, _)| self.rank(*device_type).into());
                found
            });
            for (_, adapter) in found.iter().filter(|(device_type, _)| is_wanted(*device_type)) {
                match open(adapter) {
                    Ok(opened) => return Ok(opened),
                    Err(refusal) => {
                        log::warn!("passed over an adapter: {refusal}");
                        first_refusal.get_or_insert(refusal);
                    }
                }
            }
        }
        Err(first_refusal.unwrap_or_else(Gpu::missing))
    }

    /// Lower is better. OpenGL reports most cards as `Other`.
    fn rank(&self, device_type: DeviceType) -> u8 {
        match (device_type, self.power) {
            (_, PowerPreference::None)
            | (DeviceType::DiscreteGpu, PowerPreference::HighPerformance)
            | (DeviceType::IntegratedGpu, PowerPreference::LowPower) => 0,
            (DeviceType::DiscreteGpu | DeviceType::IntegratedGpu, _) => 1,
            (DeviceType::Other, _) => 2,
            (DeviceType::VirtualGpu | DeviceType::Cpu, _) => 3,
        }
    }
}

/// Whether Linux's folder of `devices` has one that a graphics driver draws through: a render node, NVIDIA's, that of
/// WSL, or Arm's. A server's display chip has a `dri/card0` but no render node.
fn has_card(devices: &Path) -> bool {
    let nodes = files::list(&devices.join("dri")).unwrap_or_default();
    nodes.iter().filter_map(|node| node.file_name()).any(|name| name.to_string_lossy().starts_with("renderD"))
        || ["nvidiactl", "dxg", "mali0"].iter().any(|name| files::exists(&devices.join(name)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use DeviceType::{Cpu, DiscreteGpu, IntegratedGpu, Other, VirtualGpu};
    use std::cell::Cell;

    type Adapters<'a> = &'a [(DeviceType, &'static str)];

    const WITH_CARD: Search = Search { power: PowerPreference::HighPerformance, may_have_card: true };
    const LAVAPIPE: (DeviceType, &str) = (Cpu, "lavapipe");

    /// The adapter's name or the error, and how often OpenGL was loaded. Names that start with `old` are refused.
    fn choice(search: &Search, modern: Adapters, gl: Adapters) -> (String, u32) {
        let gl_loads = Cell::new(0);
        let find = |backends| {
            gl_loads.set(gl_loads.get() + u32::from(backends == Backends::GL));
            if backends == Backends::GL { gl } else { modern }.to_vec()
        };
        let open = |name: &&str| if name.starts_with("old") { Err(Error::system(name)) } else { Ok(name.to_string()) };
        (search.first_usable(find, open).unwrap_or_else(|error| format!("error: {error}")), gl_loads.get())
    }

    #[test]
    fn a_card_with_only_opengl_comes_before_software() {
        for card in [Other, IntegratedGpu, VirtualGpu] {
            assert_eq!(choice(&WITH_CARD, &[LAVAPIPE], &[(card, "card")]), ("card".into(), 1));
        }
        assert_eq!(choice(&WITH_CARD, &[LAVAPIPE], &[(Cpu, "llvmpipe")]), ("lavapipe".into(), 1));
    }

    #[test]
    fn opengl_is_not_loaded_where_it_can_give_nothing_better() {
        assert_eq!(choice(&WITH_CARD, &[LAVAPIPE, (IntegratedGpu, "card")], &[(Other, "gl")]), ("card".into(), 0));
        let without_card = Search { may_have_card: false, ..WITH_CARD };
        assert_eq!(choice(&without_card, &[LAVAPIPE], &[(Cpu, "llvmpipe")]), ("lavapipe".into(), 0));
        assert_eq!(choice(&without_card, &[], &[(Cpu, "llvmpipe")]), ("llvmpipe".into(), 1));
    }

    #[test]
    fn cards_are_ranked_by_the_power_preference() {
        let laptop = [LAVAPIPE, (VirtualGpu, "virtual"), (IntegratedGpu, "integrated"), (DiscreteGpu, "discrete")];
        assert_eq!(choice(&WITH_CARD, &laptop, &[]).0, "discrete");
        assert_eq!(choice(&Search { power: PowerPreference::LowPower, ..WITH_CARD }, &laptop, &[]).0, "integrated");
    }

    #[test]
    fn an_adapter_that_cannot_be_used_is_passed_over() {
        assert_eq!(choice(&WITH_CARD, &[LAVAPIPE], &[(Other, "old card")]).0, "lavapipe");
        assert_eq!(choice(&WITH_CARD, &[(Cpu, "old driver")], &[(Other, "old card")]).0, "error: old card");
        assert!(choice(&WITH_CARD, &[], &[]).0.contains("no graphics adapter"));
    }

    #[test]
    fn a_card_is_known_by_its_device_file() {
        for (file, is_card) in [("dri/card0", false), ("dri/renderD128", true), ("dxg", true), ("nvidiactl", true)] {
            let devices = tempfile::tempdir().unwrap();
            std::fs::create_dir(devices.path().join("dri")).unwrap();
            std::fs::write(devices.path().join(file), "").unwrap();
            assert_eq!(has_card(devices.path()), is_card, "{file}");
        }
    }
}
