//! A program's type, and the working that leads to it.
//!
//! - `tree` shows the checker's calls, and `inference` the inferrer's equations.
//! - `tables` sets the inferrer's tables side by side for the player.
//! - `sheet` is where the working is written.

mod inference;
mod sheet;
mod tables;
mod tree;

pub use sheet::{Sheet, SheetLine};

use crate::languages::types::{self, Namer};
use crate::runtime::Env;
use crate::show::term::Scene;
use crate::show::view::Audience;
use crate::support::limit::TYPE_SIZE;
use crate::support::{Limit, Result};
use crate::syntax::tree::{Code, ExprId};

/// The type of `root` in `env`. With a `sheet`, the working is written on it first.
pub fn typing(
    scene: Scene,
    code: &Code,
    root: ExprId,
    env: Env,
    sheet: Option<Sheet>,
    audience: Audience,
) -> Result<String> {
    let typist = &mut types::typist(code, root, scene.world, env)?;
    let ty = match sheet {
        None => types::type_of_program(typist, root)?,
        Some(sheet) if typist.language.is_checked() => tree::working(scene, typist, root, sheet)?,
        Some(sheet) => inference::working(scene, typist, root, sheet, audience)?,
    };
    let text = Namer::new("tvar").print(&typist.types, ty, TYPE_SIZE);
    if text.len() > TYPE_SIZE {
        Err(Limit::TypeSize.into())
    } else {
        Ok(text)
    }
}
