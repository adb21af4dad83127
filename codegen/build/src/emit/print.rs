//! From tokens to text: prettyplease, and the spacing that a person would add.
//!
//! Prettyplease alone writes no blank line between items. In `ifc-materials` it also spaces the types
//! in 360 lines of macro calls as comparisons, and ends 46 lines after a bare `cx` or `this`.

use proc_macro2::TokenStream;
use syn::{Item, UseTree, Visibility};

/// The width that prettyplease fills.
const WIDTH: usize = 89;
const INDENT: &str = "    ";

/// One-line items that stand together, with no blank line between them.
#[derive(Clone, Copy, PartialEq)]
enum Run {
    RuntimeImports,
    Imports,
    Exports,
    Modules,
}

pub fn parse(tokens: TokenStream) -> syn::File {
    syn::parse2(tokens).expect("the emitter writes valid Rust")
}

pub fn unparse(mut file: syn::File) -> String {
    let items = std::mem::take(&mut file.items);
    let mut text = prettyplease::unparse(&file);
    file.attrs.clear();
    let mut previous_run = None;
    for item in items {
        let run = Run::of(&item);
        if !text.is_empty() && (run.is_none() || run != previous_run) {
            text.push('\n');
        }
        previous_run = run;
        file.items = vec![item];
        text += &match &file.items[0] {
            Item::Macro(call) => macro_call(&call.mac),
            Item::Impl(_) => space_members(&join_fragments(&prettyplease::unparse(&file))),
            Item::Fn(_) | Item::Const(_) | Item::Static(_) => {
                join_fragments(&prettyplease::unparse(&file))
            }
            _ => prettyplease::unparse(&file),
        };
    }
    text
}

impl Run {
    fn of(item: &Item) -> Option<Self> {
        match item {
            Item::Use(it) if !matches!(it.vis, Visibility::Inherited) => Some(Self::Exports),
            Item::Use(it) => match &it.tree {
                UseTree::Path(path) if path.ident == "expressgen_runtime" => {
                    Some(Self::RuntimeImports)
                }
                _ => Some(Self::Imports),
            },
            Item::Mod(it) if it.content.is_none() && it.attrs.len() < 2 => Some(Self::Modules),
            _ => None,
        }
    }
}

/// Puts a blank line before each function of an `impl` but the first.
fn space_members(block: &str) -> String {
    let mut spaced = String::new();
    let mut follows_member = false;
    for line in block.lines() {
        let own = line.strip_prefix(INDENT).unwrap_or_default();
        let starts_member = ["///", "#[", "fn ", "pub "]
            .iter()
            .any(|start| own.starts_with(start));
        if follows_member && starts_member {
            spaced.push('\n');
        }
        spaced += line;
        spaced.push('\n');
        let ends_constant = own.ends_with(';') && !own.starts_with([' ', '/']);
        follows_member = own == "}" || ends_constant;
    }
    spaced
}

/// Prettyplease breaks a long call after even the shortest receiver, and a long assignment before
/// its operator. Each such line says nothing alone, so it joins its neighbour.
fn join_fragments(item: &str) -> String {
    let mut lines: Vec<String> = item.lines().map(str::to_owned).collect();
    let mut at = 1;
    while at < lines.len() {
        let depth_before = indent_of(&lines[at - 1]);
        // The arguments of a call that starts a chain come indented twice.
        if lines[at - 1].ends_with('(') && indent_of(&lines[at]) == depth_before + 2 * INDENT.len()
        {
            outdent_arguments(&mut lines[at..], depth_before + INDENT.len());
        }
        let own = lines[at].trim_start();
        let last_word = lines[at - 1].split([' ', '(', '&', '!']).next_back();
        let closes_chain_start =
            lines[at - 1].trim() == ")" && indent_of(&lines[at]) > depth_before;
        let ends_in_receiver = matches!(last_word, Some("cx" | "this")) || closes_chain_start;
        let glue = if own.starts_with("+= ") {
            " "
        } else if own.starts_with('.') && ends_in_receiver {
            ""
        } else {
            at += 1;
            continue;
        };
        let fragment = lines.remove(at);
        lines[at - 1] += &format!("{glue}{}", fragment.trim_start());
        let depth = indent_of(&fragment);
        if depth > depth_before {
            outdent_arguments(&mut lines[at..], depth);
        }
    }
    lines.join("\n") + "\n"
}

/// Moves left the lines that lay inside a call which started at `depth`, and its closing bracket.
fn outdent_arguments(lines: &mut [String], depth: usize) {
    for line in lines {
        let is_closing = indent_of(line) == depth && line.trim_start().starts_with([')', '}', ']']);
        if indent_of(line) <= depth && !is_closing {
            break;
        }
        line.drain(..INDENT.len());
    }
}

fn indent_of(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Prettyplease cannot know that the runtime's macros take types, and would space them as
/// comparisons.
fn macro_call(call: &syn::Macro) -> String {
    const SPACING: [(&str, &str); 9] = [
        (" ,", ","),
        (" :: ", "::"),
        (" <", "<"),
        ("< ", "<"),
        (" >", ">"),
        (" (", "("),
        (" ;", ";"),
        (" :", ":"),
        ("& ", "&"),
    ];
    let mut arguments = call.tokens.to_string();
    for (loose, tight) in SPACING {
        arguments = arguments.replace(loose, tight);
    }
    let name = &call.path.segments[0].ident;
    let one_line = format!("{name}!({});\n", arguments.trim_end_matches(','));
    if one_line.len() <= WIDTH && !arguments.ends_with(',') {
        return one_line;
    }
    let mut lines: Vec<String> = Vec::new();
    let mut follows_list = false;
    for argument in arguments.split_inclusive(", ") {
        // Each list in brackets, and each member of a select, starts a line.
        let starts_line = follows_list || argument.contains(" =") || argument.contains('[');
        match lines.last_mut() {
            Some(line) if !starts_line && line.len() + argument.len() <= WIDTH => *line += argument,
            _ => lines.push(format!("{INDENT}{argument}")),
        }
        follows_list = argument.contains(']');
    }
    let lines: Vec<_> = lines.iter().map(|line| line.trim_end()).collect();
    format!("{name}!(\n{}\n);\n", lines.join("\n"))
}
