//! The folders of `src/` are layers that use only those below them, and no files import each other
//! in a circle. Code that is compiled only for tests is exempt.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use proc_macro2::{TokenStream, TokenTree};
use syn::{Attribute, Item, Meta, UseTree, visit::Visit};

/// The folders, from the bottom to the top.
const LAYERS: &[&[&str]] = &[
    &["base"],
    &["field"],
    &["kernels"],
    &["matrix"],
    &["context", "polynomial"],
    &["multiply"],
    &["echelon"],
    &["engine"],
    &["call"],
    &["chief"],
    &["arithmetic", "formats"],
    &["sparse"],
    &["elimination"],
    &["algebra"],
    &["module"],
    &["store"],
    &["ffi", "bin"],
    // Only tests use this one.
    &["testing"],
];

/// The text of each file, by its path below `src/`.
type Sources = BTreeMap<String, String>;

/// A path from the root of a crate, such as `["base", "error"]`.
type Route = Vec<String>;

/// For each file, the other files whose items it names.
type Uses = BTreeMap<String, BTreeSet<String>>;

#[derive(Default)]
struct Module {
    file: String,
    /// The paths that it mentions, as they are written.
    mentions: Vec<Vec<String>>,
    /// The path behind each name that a `use` brings in.
    imports: BTreeMap<String, Vec<String>>,
}

impl Module {
    fn add_use(&mut self, tree: &UseTree, mut path: Vec<String>) {
        let (last, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_use(tree, path.clone());
                }
                return;
            }
            UseTree::Glob(_) => return self.mentions.push(path),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        if last != "self" {
            path.push(last.to_string());
        }
        self.imports.insert(name.unwrap_or(path[path.len() - 1].clone()), path.clone());
        self.mentions.push(path);
    }

    /// Finds the paths in the arguments of a macro, which are only tokens.
    fn add_tokens(&mut self, tokens: TokenStream) {
        let (mut path, mut colons) = (Vec::new(), 0);
        for token in tokens {
            match token {
                TokenTree::Punct(punct) if punct.as_char() == ':' => {
                    colons += 1;
                    continue;
                }
                TokenTree::Ident(name) if colons == 2 => path.push(name.to_string()),
                TokenTree::Ident(name) => {
                    self.mentions.push(std::mem::replace(&mut path, vec![name.to_string()]))
                }
                TokenTree::Group(group) => self.add_tokens(group.stream()),
                _ => {}
            }
            colons = 0;
        }
        self.mentions.push(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Use(item) if !is_for_tests(&item.attrs) => self.add_use(&item.tree, Vec::new()),
            Item::Use(_) | Item::Mod(_) => {}
            Item::Fn(item) if is_for_tests(&item.attrs) => {}
            Item::Impl(item) if is_for_tests(&item.attrs) => {}
            _ => syn::visit::visit_item(self, item),
        }
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        if !is_for_tests(&method.attrs) {
            syn::visit::visit_impl_item_fn(self, method);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentions.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        syn::visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_tokens(call.tokens.clone());
    }

    /// `pub(super)` uses nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

/// Whether there is a `#[test]`, a `#[cfg(test)]` or a `#[cfg(all(test, ..))]`.
fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| match &attribute.meta {
        Meta::List(list) if list.path.is_ident("cfg") => {
            let condition = list.tokens.to_string().replace(' ', "");
            condition == "test" || condition.starts_with("all(test,")
        }
        meta => meta.path().is_ident("test"),
    })
}

/// The modules of the library, or those of the command.
struct Crate {
    modules: BTreeMap<Route, Module>,
}

impl Crate {
    fn read(sources: &Sources, root: &str) -> Self {
        let mut all = Self { modules: BTreeMap::new() };
        all.add_file(sources, root, Vec::new());
        all
    }

    fn add_file(&mut self, sources: &Sources, file: &str, route: Route) {
        let syntax = syn::parse_file(&sources[file]).unwrap_or_else(|error| panic!("{file}: {error}"));
        self.add_module(sources, file, route, &syntax.items);
    }

    fn add_module(&mut self, sources: &Sources, file: &str, route: Route, items: &[Item]) {
        let mut module = Module { file: file.into(), ..Module::default() };
        for item in items {
            module.visit_item(item);
            if let Item::Mod(child) = item
                && !is_for_tests(&child.attrs)
            {
                let route = [&route[..], &[child.ident.to_string()]].concat();
                let stem = format!("{}{}", children_folder(file), child.ident);
                match &child.content {
                    Some((_, items)) => self.add_module(sources, file, route, items),
                    None if sources.contains_key(&format!("{stem}.rs")) => {
                        self.add_file(sources, &format!("{stem}.rs"), route)
                    }
                    None => self.add_file(sources, &format!("{stem}/mod.rs"), route),
                }
            }
        }
        self.modules.insert(route, module);
    }

    /// The module that defines what a path names in the module `from`. Re-exports are followed. A
    /// path into another crate leads no further than `from`.
    fn resolve(&self, from: &Route, path: &[String]) -> Route {
        let Some((name, rest)) = path.split_first() else { return from.clone() };
        let child = [&from[..], &path[..1]].concat();
        match name.as_str() {
            "crate" => self.resolve(&Vec::new(), rest),
            "super" => self.resolve(&from[..from.len() - 1].to_vec(), rest),
            "self" => self.resolve(from, rest),
            _ if self.modules.contains_key(&child) => self.resolve(&child, rest),
            _ => match self.modules[from].imports.get(name) {
                Some(import) if import[0] != *name => self.resolve(from, &[import, rest].concat()),
                _ => from.clone(),
            },
        }
    }

    fn uses(&self) -> Uses {
        let mut uses = Uses::new();
        for (route, module) in &self.modules {
            for path in &module.mentions {
                let used = &self.modules[&self.resolve(route, path)].file;
                if *used != module.file {
                    uses.entry(module.file.clone()).or_default().insert(used.clone());
                }
            }
        }
        uses
    }
}

/// Where the files of the modules that a file declares are, with a final slash unless it is `src/`.
fn children_folder(file: &str) -> String {
    match file.rsplit('/').next() {
        Some(name @ ("lib.rs" | "main.rs" | "mod.rs")) => file[..file.len() - name.len()].into(),
        _ => file.replace(".rs", "/"),
    }
}

/// How high a file is. `lib.rs` and the files of unknown folders have no layer.
fn layer(file: &str) -> Option<usize> {
    let (folder, _) = file.split_once('/')?;
    LAYERS.iter().position(|folders| folders.contains(&folder))
}

/// The files that a file uses, directly or not. A file may use the `mod.rs` of a folder that it is
/// in, which holds the shared types or chooses among the folder's files, so such steps do not count.
fn reached_from<'a>(uses: &'a Uses, start: &'a str) -> BTreeSet<&'a str> {
    let (mut reached, mut waiting) = (BTreeSet::new(), vec![start]);
    while let Some(file) = waiting.pop() {
        for used in uses.get(file).into_iter().flatten() {
            if !file.starts_with(&children_folder(used)) && reached.insert(used.as_str()) {
                waiting.push(used);
            }
        }
    }
    reached
}

/// The files of each circle.
fn circles(uses: &Uses) -> BTreeSet<Vec<&str>> {
    let mut circles = BTreeSet::new();
    for file in uses.keys() {
        let leads_back = |other: &&str| reached_from(uses, other).contains(file.as_str());
        let circle: Vec<_> = reached_from(uses, file).into_iter().filter(leads_back).collect();
        if !circle.is_empty() {
            circles.insert(circle);
        }
    }
    circles
}

fn faults(sources: &Sources) -> Vec<String> {
    let (mut faults, mut uses) = (Vec::new(), Uses::new());
    for file in sources.keys() {
        if file == "lib.rs" || file.ends_with("/main.rs") {
            uses.extend(Crate::read(sources, file).uses());
        }
        if file != "lib.rs" && layer(file).is_none() {
            faults.push(format!("{file} is in no layer"));
        }
    }
    for (file, used) in &uses {
        for used in used {
            if layer(file).is_some() && layer(used) > layer(file) {
                faults.push(format!("{file} uses {used}, which is in a higher layer"));
            }
        }
    }
    for circle in circles(&uses) {
        faults.push(format!("a circle of imports: {}", circle.join(", ")));
    }
    faults
}

fn read_sources(src: &Path, folder: &Path, sources: &mut Sources) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            read_sources(src, &path, sources);
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let name = path.strip_prefix(src).unwrap().display().to_string();
            sources.insert(name, fs::read_to_string(&path).unwrap());
        }
    }
}

#[test]
fn the_source_keeps_to_its_layers_and_has_no_circles() {
    let (src, mut sources) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Sources::new());
    read_sources(&src, &src, &mut sources);
    assert!(sources.contains_key("lib.rs"));
    let faults = faults(&sources);
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

/// The faults of a small, sound library after one file has been given this text.
fn faults_with(file: &str, text: &str) -> Vec<String> {
    let files = [
        ("lib.rs", "mod base; mod matrix; pub use {base::Error, matrix::Matrix};"),
        ("base/mod.rs", "mod error; mod memory; mod units; pub use error::Error; pub struct Shared;"),
        ("base/error.rs", "use super::units::size; pub struct Error;"),
        ("base/memory.rs", "use crate::Error; pub fn check() {}"),
        ("base/units.rs", "pub fn size() {}"),
        ("matrix/mod.rs", "mod dense; pub use dense::Dense as Matrix;"),
        ("matrix/dense.rs", "use crate::Error; pub struct Dense;"),
        (file, text),
    ];
    faults(&files.into_iter().map(|(file, text)| (file.into(), text.into())).collect())
}

#[test]
fn a_use_of_a_higher_layer_is_found_however_it_is_written() {
    for text in [
        "use crate::Matrix;",
        "use crate::{Error, matrix::{dense::*}};",
        "use super::super::matrix::Matrix as M;",
        "fn f(_: Vec<crate::Matrix>) {}",
        "fn f() { format!(\"{}\", g(crate::Matrix::new())); }",
        "#[cfg(not(test))] mod inner { use crate::Matrix; }",
    ] {
        let expected = "base/memory.rs uses matrix/dense.rs, which is in a higher layer";
        assert_eq!(faults_with("base/memory.rs", text), [expected], "{text}");
    }
}

#[test]
fn a_circle_is_found_but_the_types_of_a_folder_are_free_to_use() {
    let expected = "a circle of imports: base/error.rs, base/memory.rs, base/units.rs";
    assert_eq!(faults_with("base/units.rs", "use super::memory::check;"), [expected]);
    assert_eq!(faults_with("base/units.rs", "use super::Shared;"), [""; 0]);
}

#[test]
fn an_unknown_folder_and_a_loose_file_are_found() {
    for file in ["extras/mod.rs", "loose.rs"] {
        assert_eq!(faults_with(file, ""), [format!("{file} is in no layer")]);
    }
}

#[test]
fn tests_may_use_any_layer() {
    for text in ["#[cfg(test)] mod tests { use crate::Matrix; }", "#[test] fn f() { crate::Matrix::new(); }"]
    {
        assert_eq!(faults_with("base/memory.rs", text), [""; 0], "{text}");
    }
}
