//! One folder or archive in which a class can be looked up.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::archive::{Archive, Found, read_file};
use crate::base::encoding::decode;
use crate::base::frontend::cause;
use crate::jvm::class::Class;
use crate::jvm::class::descriptor::is_class_name;
use crate::jvm::jasmin;
use crate::jvm::reader::Malformed;

/// A place that holds classes.
pub(in crate::jvm) enum Source {
    /// A folder that holds a package, with the packages below it. The package is empty or ends in `/`.
    Folder { path: PathBuf, package: String },
    /// The entries of an archive whose names start with `root`.
    Archive { archive: Arc<Archive>, root: String },
}

impl Source {
    /// The root of the packages that the class `name`, in the file `path`, lies in. If its folders are not named after
    /// its package, that is only the file's own folder.
    pub fn around(path: &Path, name: &str) -> Option<Source> {
        let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
        let Some((package, _)) = name.rsplit_once('/') else {
            return Some(Source::Folder { path: folder, package: String::new() });
        };
        Some(match folder.ancestors().nth(package.split('/').count()).filter(|_| folder.ends_with(package)) {
            Some(root) => Source::Folder { path: root.to_owned(), package: String::new() },
            None => Source::Folder { path: folder, package: format!("{package}/") },
        })
    }

    pub fn find(&self, name: &str) -> Found {
        let found = match self {
            Source::Archive { archive, root } => archive.class(&format!("{root}{name}.class"))?,
            Source::Folder { path, package } => {
                // On Windows a backslash or a colon in the name would be read as part of a path, and could lead out of
                // the folder.
                let is_plain = is_class_name(name) && !name.contains(['\\', ':']);
                match name.strip_prefix(package).filter(|_| is_plain) {
                    Some(rest) => in_folder(&path.join(rest), name)?,
                    None => None,
                }
            }
        };
        Ok(found.filter(|class| class.name == name))
    }
}

/// The class in `stem.class` or, failing that, in `stem.j`.
fn in_folder(stem: &Path, name: &str) -> Found {
    let (compiled, text) = (stem.with_extension("class"), stem.with_extension("j"));
    let read = |path: &Path| read_file(path).map_err(|error| format!("{}: {}", path.display(), cause(&error)));
    if compiled.is_file() {
        let located = |error: Malformed| format!("{}, byte {}: {}", compiled.display(), error.offset, error.message);
        return Class::parse(read(&compiled)?).map(|class| Some(Arc::new(class))).map_err(located);
    }
    if !text.is_file() {
        return Ok(None);
    }
    let classes = jasmin::classes(&decode(&text, &read(&text)?));
    let classes = classes.map_err(|error| format!("{}: {}", text.display(), error.message))?;
    Ok(classes.into_iter().map(|origin| origin.class).find(|class| class.name == name))
}
