//! Drawing into the caller's texture.

use super::data::{graph, trace};
use super::device::{Device, describe_target};
use crate::harness::Sandbox;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use tracescape::{Figure, wgpu};
use wgpu::TextureFormat::{Bgra8Unorm, Bgra8UnormSrgb, Rgba8Unorm, Rgba8UnormSrgb, Rgba16Float};

#[test]
fn every_view_and_format_gets_the_pixels_of_save() {
    let sandbox = Sandbox::new();
    let device = Device::new();
    let mut renderer = device.renderer().unwrap();
    for view in ["timeline", "flame", "stack", "infograph", "dynamics", "complexity"] {
        // It is drawn on a device of its own first, and must leave that one's buffers behind.
        let mut figure = Figure::new(view, &[""; 0], &[("size", "420x260")]).unwrap();
        figure.save(sandbox.path("saved.png")).unwrap();
        figure.set("size", "50x50").unwrap();
        for format in [Rgba8Unorm, Rgba8UnormSrgb, Bgra8Unorm, Bgra8UnormSrgb] {
            let texture = device.target([420, 260], format);
            renderer.draw(&mut figure, &texture).unwrap();
            assert_eq!(device.read(&texture).differences(&sandbox.png("saved.png"), 0), 0, "{view}, {format:?}");
        }
    }
}

#[test]
fn a_texture_that_is_larger_than_a_tile_is_filled_whole() {
    let sandbox = Sandbox::new();
    let device = Device::new();
    let mut figure = Figure::from_data("flame", &trace(), &[("size", "3900x2200"), ("theme", "light")]).unwrap();
    let texture = device.target([3900, 2200], Rgba8Unorm);
    device.renderer().unwrap().draw(&mut figure, &texture).unwrap();
    figure.save(sandbox.path("saved.png")).unwrap();
    assert_eq!(device.read(&texture).differences(&sandbox.png("saved.png"), 0), 0);
}

#[test]
fn an_unfit_device_or_texture_is_an_error_and_the_callers_handlers_stay() {
    let weak = Device::with(wgpu::Limits { max_storage_buffers_per_shader_stage: 2, ..Default::default() });
    let error = weak.renderer().unwrap_err().to_string();
    assert!(error.contains("max_storage_buffers_per_shader_stage is 2, but Tracescape needs 4"), "{error}");

    let device = Device::new();
    let errors = Arc::new(AtomicUsize::new(0));
    let losses = Arc::new(AtomicUsize::new(0));
    let on_error = errors.clone();
    let on_loss = losses.clone();
    device.device.on_uncaptured_error(Arc::new(move |_| _ = on_error.fetch_add(1, Relaxed)));
    device.device.set_device_lost_callback(move |_, _| _ = on_loss.fetch_add(1, Relaxed));
    let mut renderer = device.renderer().unwrap();
    let mut figure = Figure::from_data("infograph", &graph(), &[]).unwrap();
    let mut failure =
        |texture: &wgpu::Texture| renderer.draw(&mut figure, texture).err().map(|error| error.to_string());

    let fit = describe_target([64, 64], Rgba8Unorm);
    let layered = wgpu::Extent3d { depth_or_array_layers: 2, ..fit.size };
    for (unfit, advice) in [
        (describe_target([64, 64], Rgba16Float), "Use Rgba8Unorm"),
        (wgpu::TextureDescriptor { usage: wgpu::TextureUsages::COPY_DST, ..fit }, "Add RENDER_ATTACHMENT"),
        (wgpu::TextureDescriptor { size: layered, ..fit }, "one layer"),
    ] {
        assert!(failure(&device.device.create_texture(&unfit)).unwrap().contains(advice), "{advice}");
    }
    let destroyed = device.device.create_texture(&fit);
    destroyed.destroy();
    assert!(failure(&destroyed).unwrap().contains("the GPU failed"));
    let texture = device.device.create_texture(&fit);
    assert_eq!(failure(&texture), None);

    assert_eq!(errors.load(Relaxed), 0);
    device.target([0, 0], Rgba8Unorm);
    assert_eq!(errors.load(Relaxed), 1);
    device.device.destroy();
    _ = device.device.poll(wgpu::PollType::wait_indefinitely());
    assert_eq!(losses.load(Relaxed), 1);
    assert!(failure(&texture).unwrap().contains("the device is lost"));
}
