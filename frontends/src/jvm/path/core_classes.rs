//! The few classes that are known even when there is no JDK.

use std::sync::{Arc, LazyLock};

use rulecheck_engine::SourceFile;

use crate::jvm::class::Class;
use crate::jvm::jasmin;
use crate::jvm::places::Origin;

static CLASSES: LazyLock<Vec<Origin>> = LazyLock::new(|| {
    jasmin::classes(&SourceFile::new("core_classes.j", include_str!("core_classes.j"))).unwrap_or_default()
});

pub(super) fn find(name: &str) -> Option<Arc<Class>> {
    CLASSES.iter().find(|origin| origin.class.name == name).map(|origin| Arc::clone(&origin.class))
}
