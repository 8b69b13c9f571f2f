//! Results that are found once for each formula.

use std::sync::{Arc, Mutex, PoisonError};

use crate::error::Result;

type Known<K, V> = Vec<(K, Result<Arc<V>>)>;

pub(super) struct Memo<K, V>(Mutex<Known<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: PartialEq, V> Memo<K, V> {
    pub fn get_or_find(&self, key: K, find: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        // The lock is not held during the work, whose thread may take up another job that needs it.
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, found)) = known().iter().find(|(known, _)| *known == key) {
            return found.clone();
        }
        let found = find().map(Arc::new);
        known().push((key, found.clone()));
        found
    }
}
