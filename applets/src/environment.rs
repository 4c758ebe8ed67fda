//! Where numbers and times get their form: exported variables such as `TZ`, and the locale.

use sys::Convention;
use text::Text;

pub trait Environment {
    /// The value of an exported variable.
    fn exported(&self, name: &[u8]) -> Option<Text>;

    /// The name of the locale of a category, such as `LC_COLLATE`. It is empty if none is set.
    fn locale_name(&self, category: &str) -> Text {
        let value = |name: &str| self.exported(name.as_bytes()).filter(|value| !value.is_empty());
        ["LC_ALL", category, "LANG"].into_iter().find_map(value).unwrap_or_default()
    }

    /// `None` in the C locale.
    fn convention(&self, _convention: Convention) -> Option<Text> {
        None
    }
}
