//! From tokens to text: prettyplease, and the spacing that a person would add.

use proc_macro2::{TokenStream, TokenTree};
use syn::{Item, UseTree, Visibility};

/// The width that prettyplease fills.
const WIDTH: usize = 89;

pub fn parse(tokens: TokenStream) -> syn::File {
    syn::parse2(tokens).expect("the emitter writes valid Rust")
}

/// Items have a blank line between them, except within a run of one-line items of a sort.
pub fn unparse(mut file: syn::File) -> String {
    let items = std::mem::take(&mut file.items);
    let mut text = prettyplease::unparse(&file);
    file.attrs.clear();
    let mut previous_run = None;
    for item in items {
        let run = run_of(&item);
        if !text.is_empty() && (run.is_none() || run != previous_run) {
            text.push('\n');
        }
        previous_run = run;
        let is_impl = matches!(item, Item::Impl(_));
        file.items = vec![item];
        text += &match &file.items[0] {
            Item::Macro(call) => macro_call(&call.mac),
            _ if is_impl => space_members(&prettyplease::unparse(&file)),
            _ => prettyplease::unparse(&file),
        };
    }
    text
}

fn run_of(item: &Item) -> Option<&'static str> {
    let is_from_runtime =
        |tree: &UseTree| matches!(tree, UseTree::Path(path) if path.ident == "expressgen_runtime");
    Some(match item {
        Item::Use(it) if !matches!(it.vis, Visibility::Inherited) => "exports",
        Item::Use(it) if is_from_runtime(&it.tree) => "runtime imports",
        Item::Use(_) => "imports",
        Item::Mod(it) if it.content.is_none() && it.attrs.len() < 2 => "modules",
        Item::Impl(it) if it.items.is_empty() => "markers",
        _ => return None,
    })
}

fn space_members(block: &str) -> String {
    let mut spaced = String::new();
    let mut follows_member = false;
    for line in block.lines() {
        let starts_function =
            ["    ///", "    #[", "    fn ", "    pub "].iter().any(|start| line.starts_with(start));
        spaced.extend([if follows_member && starts_function { "\n" } else { "" }, line, "\n"]);
        follows_member = line == "    }"
            || (line.ends_with(';') && !line.starts_with("     ") && !line.starts_with("    ///"));
    }
    spaced
}

/// Prettyplease cannot know that the runtime's macros take types, and would space them as comparisons.
fn macro_call(call: &syn::Macro) -> String {
    let tokens: Vec<_> = call.tokens.clone().into_iter().collect();
    let argument = |tokens: &[TokenTree]| {
        let text = tokens.iter().cloned().collect::<TokenStream>().to_string();
        [(" <", "<"), ("< ", "<"), (" >", ">"), (" (", "("), (" ;", ";"), ("& ", "&")]
            .iter()
            .fold(text, |text, (from, to)| text.replace(from, to))
    };
    let arguments: Vec<_> = tokens
        .split(|token| matches!(token, TokenTree::Punct(it) if it.as_char() == ','))
        .map(argument)
        .collect();
    let name = &call.path.segments[0].ident;
    let one_line = format!("{name}!({});\n", arguments.join(", ").trim_end());
    if one_line.len() <= WIDTH {
        one_line
    } else {
        format!("{name}!(\n    {}\n);\n", arguments.join(",\n    ").trim_end())
    }
}
