//! The folders of `src` keep their order, and no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::docs::files;

/// Each uses only those before it. The first three are single files that all may use.
const ORDER: [&str; 14] = [
    "limits", "error", "parallel", "scalar", "algebra", "problem", "scheme", "evolve", "measure", "digits", "read",
    "report", "verdict", "commands",
];

/// Each module of `src` by its path, with its code up to any tests.
fn modules() -> BTreeMap<Vec<String>, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let module = |file: &Path| {
        let parts = file.strip_prefix(&root).unwrap().with_extension("");
        let path: Vec<String> =
            parts.iter().map(|part| part.to_string_lossy().into_owned()).filter(|part| part != "mod").collect();
        let text = fs::read_to_string(file).unwrap();
        let code = text
            .split("#[cfg(test)]\nmod tests {")
            .next()
            .unwrap()
            .lines()
            .filter(|line| !line.trim_start().starts_with("//"));
        (path, code.collect::<Vec<_>>().join("\n"))
    };
    let is_product = |(path, _): &(Vec<String>, _)| {
        !["tests", "properties", "sheets", "routes", "lib", "main"].contains(&&path[path.len() - 1][..])
    };
    files(&root, "rs").iter().map(|file| module(file)).filter(is_product).collect()
}

/// The first name of each path that starts with `prefix`, also in a list in braces.
fn names_after<'a>(code: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    let first = |path: &'a str| path.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    let paths = |rest: &'a str| {
        rest.strip_prefix('{').map_or(vec![rest], |list| list.split('}').next().unwrap().split(',').collect())
    };
    code.split(prefix).skip(1).flat_map(paths).map(first).filter(|name| !name.is_empty())
}

/// The names that a module of this folder may not take from the crate's root.
fn out_of_order<'a>(folder: &str, code: &'a str) -> Vec<&'a str> {
    let allowed = &ORDER[..ORDER.iter().position(|known| *known == folder).map_or(0, |at| at + 1)];
    names_after(code, "crate::").filter(|name| !allowed.contains(name)).collect()
}

#[test]
fn each_folder_uses_only_those_above_it() {
    assert_eq!(
        out_of_order("scheme", "use crate::{limits, read}; crate::Problem; crate::algebra::x"),
        ["read", "Problem"]
    );
    for (path, code) in modules() {
        assert!(path[0] == "cli" || ORDER.contains(&&path[0][..]), "{path:?}");
        assert_eq!(out_of_order(&path[0], &code), [""; 0], "{path:?}");
    }
}

/// The modules that lie on a circle, or lead into one.
fn in_circles<K: Ord + Clone>(mut imports: BTreeMap<K, BTreeSet<K>>) -> Vec<K> {
    while let Some(leaf) =
        imports.keys().find(|key| imports[key].iter().all(|used| !imports.contains_key(used))).cloned()
    {
        imports.remove(&leaf);
    }
    imports.into_keys().collect()
}

#[test]
fn no_files_of_a_folder_import_each_other_in_a_circle() {
    assert_eq!(in_circles([(1, [2].into()), (2, [1, 3].into()), (3, [].into())].into()), [1, 2]);
    let siblings = |(path, code): (Vec<String>, String)| {
        let folder = &path[..path.len() - 1];
        let whole = format!("crate::{}::", folder.join("::"));
        let names = names_after(&code, "super::").chain(names_after(&code, &whole));
        let used = names.map(|name| [folder, &[name.to_owned()]].concat()).filter(|used| *used != path).collect();
        (path.clone(), used)
    };
    assert_eq!(in_circles(modules().into_iter().map(siblings).collect()), Vec::<Vec<String>>::new());
}
