//! The flags, which are also the view file's keys and the panel's controls.

use crate::error::{Error, Result, quoted, suggest};
use crate::graph::analysis::slice::Slice;
use crate::graph::{BuildOptions, Fold};
use crate::scene::OrbitCamera;
use crate::views::{settings::require_within, text_setting};
use glam::DVec3;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::{fmt, str::FromStr};

pub(super) const ZOOMS: RangeInclusive<f64> = 0.05..=20_000.0;

#[derive(Debug, Clone, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[command(about = None, long_about = None)]
pub(crate) struct Settings {
    /// Set an outer parameter. May repeat
    #[arg(long, value_name = "NAME=VALUE", help_heading = "Graph")]
    pub param: Vec<Assignment>,

    /// Draw sources that no vertex computes as input data
    #[arg(long, help_heading = "Graph")]
    pub inputs: bool,

    /// Turn every edge round, for a file whose edges point from a user to its dependency
    #[arg(long, help_heading = "Graph")]
    pub reverse: bool,

    /// Take the vertices of this DOT shape, or of this type, as data. May repeat
    #[arg(long, value_name = "SHAPE", help_heading = "Graph")]
    pub data_shape: Vec<String>,

    /// The loop indices to put on x, y and z; any others are projected [default: the outermost three]
    #[arg(long, value_name = "I,J,K", value_delimiter = ',', help_heading = "Graph")]
    pub axes: Vec<String>,

    /// Leave out a block. May repeat
    #[arg(long, value_name = "BLOCK", help_heading = "Graph")]
    pub hide: Vec<String>,

    /// Show only a range of an index or of the levels, as in k=3..8 or level=5. May repeat
    #[arg(long, value_name = "INDEX=FIRST..LAST", help_heading = "Graph")]
    pub slice: Vec<Slice>,

    /// Show one kind of edge alone. --json lists the kinds
    #[arg(long, value_name = "KIND", help_heading = "Graph")]
    pub edges: Option<String>,

    /// Light the vertices whose name or type contains this text
    #[arg(long, value_name = "TEXT", help_heading = "Graph")]
    pub search: Option<String>,

    /// What colours the vertices [default: the type if there are several, else the level]
    #[arg(long, help_heading = "Graph")]
    pub color: Option<Coloring>,

    /// The function to draw [default: the likeliest kernel]
    #[arg(long, value_name = "NAME", help_heading = "C")]
    pub function: Option<String>,

    /// Look for headers in this folder too. May repeat
    #[arg(long, value_name = "DIR", help_heading = "C")]
    pub include: Vec<String>,

    /// Define a macro, whatever the file defines it as. May repeat
    #[arg(long, value_name = "NAME[=VALUE]", help_heading = "C")]
    pub define: Vec<String>,

    /// Light the vertices of a line of the source
    #[arg(long, value_name = "NUMBER", help_heading = "C")]
    pub line: Option<u32>,

    /// Show the source beside the graph
    #[arg(long, default_value = "true", help_heading = "C")]
    pub code: bool,

    /// Colour the levels before K, level K and the levels to come
    #[arg(long, value_name = "K", help_heading = "Levels")]
    pub level: Option<u32>,

    /// Lay the graph out by level; a fraction goes part of the way
    #[arg(long, value_name = "0..1", default_value = "0", help_heading = "Levels")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    pub by_level: f64,

    /// Light a longest chain: by run time if the file has any, else by operations
    #[arg(long, help_heading = "Levels")]
    pub critical_path: bool,

    /// Gather vertices into macro vertices: none, block, index:i,j or tile:4
    #[arg(long, value_name = "HOW", help_heading = "Macro vertices")]
    pub fold: Option<Fold>,

    /// How many layers of macro vertices are open
    #[arg(long, value_name = "LAYERS", default_value = "0", help_heading = "Macro vertices")]
    pub depth: f64,

    /// Open one macro vertex, or close it with NAME@0. May repeat
    #[arg(long, value_name = "NAME[@0..1]", help_heading = "Macro vertices")]
    pub open: Vec<MacroOpenness>,

    /// Look straight at a plane, without perspective
    #[arg(long, help_heading = "Camera")]
    pub projection: Option<Projection>,

    /// Turn around the y axis [default: where the vertices hide each other least]
    #[arg(long, value_name = "DEGREES", help_heading = "Camera")]
    pub yaw: Option<f64>,

    /// Rise above the floor
    #[arg(long, value_name = "DEGREES", help_heading = "Camera")]
    pub pitch: Option<f64>,

    /// Magnification
    #[arg(long, value_name = "FACTOR", default_value = "1", help_heading = "Camera")]
    pub zoom: f64,

    /// From the graph's centre to the point looked at, in index steps
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0", help_heading = "Camera")]
    pub pan: Pan,

    /// 0 is orthographic
    #[arg(long, value_name = "0..1", default_value = "1", help_heading = "Camera")]
    pub perspective: f64,

    /// 1 frames the graph tightly; 0 frames it for every side, so that an orbit keeps its scale
    #[arg(long, value_name = "0..1", default_value = "1", help_heading = "Camera")]
    pub fit: f64,

    /// Name a viewpoint: YAW,PITCH, then optionally ZOOM,X,Y,Z,PERSPECTIVE,FIT. May repeat
    #[arg(long, value_name = "NAME=YAW,PITCH", help_heading = "Camera")]
    pub viewpoints: Vec<Viewpoint>,

    /// Look from one of --viewpoints
    #[arg(long, value_name = "NAME", help_heading = "Camera")]
    pub viewpoint: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Coloring {
    Type,
    Level,
    Block,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Projection {
    Xy,
    Xz,
    Yz,
}

impl Settings {
    pub(super) fn check(&self) -> Result<()> {
        require_within("by-level", self.by_level, 0.0..=1.0)?;
        require_within("depth", self.depth, 0.0..=100.0)?;
        check_orbit(&self.own_orbit(0.0, 0.0))?;
        if self.axes.len() > 3 {
            return Err(Error::usage("--axes names more than three indices").remedy("There are only x, y and z."));
        }
        match &self.viewpoint {
            Some(name) if self.named_orbit().is_none() => {
                let remedy = suggest(name, self.viewpoints.iter().map(|viewpoint| viewpoint.name.as_str()));
                Err(Error::usage(format!("there is no viewpoint {}", quoted(name))).remedy(remedy))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn build_options(&self) -> BuildOptions {
        BuildOptions {
            parameters: self.param.iter().map(|given| (given.name.clone(), given.value)).collect(),
            inputs: self.inputs,
            reverse: self.reverse,
            data_shapes: self.data_shape.clone(),
            function: self.function.clone(),
            include_folders: self.include.iter().map(Into::into).collect(),
            defines: self.define.clone(),
        }
    }

    fn own_orbit(&self, yaw: f64, pitch: f64) -> OrbitCamera {
        let Self { zoom, pan: Pan(pan), perspective, fit, .. } = *self;
        OrbitCamera { yaw: self.yaw.unwrap_or(yaw), pitch: self.pitch.unwrap_or(pitch), zoom, pan, perspective, fit }
    }

    fn named_orbit(&self) -> Option<OrbitCamera> {
        let name = self.viewpoint.as_ref()?;
        self.viewpoints.iter().rfind(|viewpoint| viewpoint.name == *name).map(|viewpoint| viewpoint.orbit)
    }

    /// The camera. `home` gives the angles that are not set.
    pub(super) fn orbit(&self, home: &OrbitCamera) -> OrbitCamera {
        let orbit = self.named_orbit().unwrap_or_else(|| self.own_orbit(home.yaw, home.pitch));
        let (yaw, pitch) = match self.projection {
            None => return orbit,
            Some(Projection::Xy) => (0.0, 0.0),
            Some(Projection::Xz) => (0.0, 90.0),
            Some(Projection::Yz) => (-90.0, 0.0),
        };
        OrbitCamera { yaw, pitch, perspective: 0.0, ..orbit }
    }

    pub(super) fn set_orbit(&mut self, orbit: OrbitCamera) {
        self.projection = None;
        self.viewpoint = None;
        self.yaw = Some(orbit.yaw);
        self.pitch = Some(orbit.pitch.clamp(-90.0, 90.0));
        self.zoom = orbit.zoom.clamp(*ZOOMS.start(), *ZOOMS.end());
        self.pan = Pan(orbit.pan);
        self.perspective = orbit.perspective;
        self.fit = orbit.fit;
    }

    /// Shows the whole graph.
    pub(super) fn frame_all(&mut self) {
        self.zoom = 1.0;
        self.pan = Pan(DVec3::ZERO);
        self.fit = 1.0;
        self.viewpoint = None;
    }

    pub(super) fn go_home(&mut self) {
        self.frame_all();
        self.yaw = None;
        self.pitch = None;
        self.projection = None;
        self.perspective = 1.0;
    }
}

fn check_orbit(orbit: &OrbitCamera) -> Result<()> {
    require_within("yaw", orbit.yaw, -1e6..=1e6)?;
    require_within("pitch", orbit.pitch, -90.0..=90.0)?;
    require_within("zoom", orbit.zoom, ZOOMS)?;
    require_within("perspective", orbit.perspective, 0.0..=1.0)?;
    require_within("fit", orbit.fit, 0.0..=1.0)
}

fn numbers(text: &str) -> Option<Vec<f64>> {
    text.split(',').map(|part| part.trim().parse().ok().filter(|number: &f64| number.abs() <= 1e12)).collect()
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Assignment {
    pub name: String,
    pub value: i64,
}

impl FromStr for Assignment {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let read =
            |(name, value): (&str, &str)| Some(Self { name: name.trim().into(), value: value.trim().parse().ok()? });
        text.split_once('=').and_then(read).ok_or("write a name and a whole number, as in n=8")
    }
}

impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.value)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MacroOpenness {
    pub name: String,
    /// From 0, closed, to 1.
    pub amount: f64,
}

impl FromStr for MacroOpenness {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let given = text.rsplit_once('@').and_then(|(name, amount)| Some((name, amount.parse().ok()?)));
        let (name, amount) = given.unwrap_or((text, 1.0));
        (0.0..=1.0).contains(&amount).then(|| Self { name: name.into(), amount }).ok_or("after the @ give 0 to 1")
    }
}

impl fmt::Display for MacroOpenness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = self.amount == 1.0 && !self.name.contains('@');
        if is_plain { f.write_str(&self.name) } else { write!(f, "{}@{}", self.name, self.amount) }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pan(pub DVec3);

impl FromStr for Pan {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let three = numbers(text).and_then(|numbers| <[f64; 3]>::try_from(numbers).ok());
        three.map(|three| Self(three.into())).ok_or("write three numbers, as in 1,0,-2.5")
    }
}

impl fmt::Display for Pan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{},{}", self.0.x, self.0.y, self.0.z)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Viewpoint {
    pub name: String,
    pub orbit: OrbitCamera,
}

impl FromStr for Viewpoint {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const HOW: &str = "write NAME=YAW,PITCH, and optionally ,ZOOM,X,Y,Z,PERSPECTIVE,FIT, each within its range";
        let (name, given) = text.rsplit_once('=').ok_or(HOW)?;
        let given = numbers(given).filter(|given| (2..=8).contains(&given.len())).ok_or(HOW)?;
        let mut all = [0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0];
        all[..given.len()].copy_from_slice(&given);
        let [yaw, pitch, zoom, x, y, z, perspective, fit] = all;
        let orbit = OrbitCamera { yaw, pitch, zoom, pan: DVec3::new(x, y, z), perspective, fit };
        check_orbit(&orbit).map(|()| Self { name: name.into(), orbit }).map_err(|_| HOW)
    }
}

impl fmt::Display for Viewpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let OrbitCamera { yaw, pitch, zoom, pan, perspective, fit } = self.orbit;
        write!(f, "{}={yaw},{pitch},{zoom},{},{perspective},{fit}", self.name, Pan(pan))
    }
}

text_setting!(Assignment);
text_setting!(Fold);
text_setting!(MacroOpenness);
text_setting!(Pan);
text_setting!(Slice);
text_setting!(Viewpoint);
