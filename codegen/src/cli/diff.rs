//! `expressgen diff`.

use std::process::ExitCode;

use super::arguments::{self, FailAt, FailOn, Format};
use super::terminal::{print, report};
use crate::{Change, Diff, Error, Impact, Result};

pub fn run(arguments: &arguments::Diff) -> Result<ExitCode> {
    let mut diff = Diff::new(&arguments.old, &arguments.new);
    diff = arguments.include.iter().fold(diff, Diff::include);
    diff = arguments.only.iter().fold(diff, Diff::only);
    diff = arguments.model.iter().fold(diff, Diff::model);
    diff = arguments.accept.iter().fold(diff, Diff::accept);
    if arguments.no_api {
        if arguments.fail_on.contains(&FailOn::Api) {
            let message = "--no-api hides the verdict that `--fail-on api` asks about";
            return Err(Error::Usage(message.to_owned()));
        }
        diff = diff.without_api();
    }
    let found = diff.run()?;
    report(&found.stale_acceptances);
    print(&match arguments.format {
        Format::Text => found.to_text(),
        Format::Markdown => found.to_markdown(),
        Format::Json => found.to_json(),
        Format::Html => found.to_html(),
        Format::Summary => found.to_summary(),
        Format::Github => found.to_github(),
        Format::Accepted => found.to_accepted(),
    })?;
    let has_failure = found.changes.iter().any(|it| fails(it, arguments));
    Ok(ExitCode::from(u8::from(has_failure)))
}

fn fails(change: &Change, arguments: &arguments::Diff) -> bool {
    let least = match arguments.fail_at {
        FailAt::MayBreak => Impact::MayBreak,
        FailAt::Breaks => Impact::Breaks,
    };
    let on_files = change.upgrade.impact.max(change.downgrade.impact);
    let impact = |on: &FailOn| match on {
        FailOn::Upgrade => change.upgrade.impact,
        FailOn::Downgrade => change.downgrade.impact,
        FailOn::Api => change.api.impact,
        FailOn::Any if arguments.no_api => on_files,
        FailOn::Any => on_files.max(change.api.impact),
    };
    !change.is_accepted && arguments.fail_on.iter().any(|it| impact(it) >= least)
}
