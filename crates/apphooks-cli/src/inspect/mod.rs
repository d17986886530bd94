//! `apphooks inspect`.

mod startup;
mod state;

use apphooks::{
    __control::{Happening, Request, Snapshot},
    AppId,
};
use serde_json::json;

use crate::{
    app,
    output::{FAINT, HEADING, Output, plain},
};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The app, such as org.example.Notes
    app_id: AppId,
    /// Print its events as they come, until it exits
    #[arg(long, group = "view")]
    follow: bool,
    /// Draw its launch, from the start of the process to the first frame
    #[arg(long, group = "view")]
    startup: bool,
    /// Print its modules as a Mermaid graph
    #[arg(long, group = "view")]
    graph: bool,
}

pub(crate) fn run(args: &Args, output: Output) -> anyhow::Result<()> {
    if args.follow {
        return follow(&args.app_id, output);
    }
    let app: Snapshot = app::ask(&args.app_id, &Request::Inspect)?;
    if args.startup {
        let path = startup::critical_path(&app.modules);
        let names: Vec<_> = path.iter().map(|module| &app.modules[*module].name).collect();
        let json = json!({"stages": app.stages, "modules": app.modules, "critical_path": names});
        output.say(&json, startup::waterfall(&app.stages, &app.modules, &path));
    } else if args.graph {
        let graph = startup::mermaid(&app.modules);
        output.say(&json!({"mermaid": graph}), &graph);
    } else {
        output.say(&serde_json::to_value(&app)?, state::describe(&app));
    }
    Ok(())
}

fn follow(id: &AppId, output: Output) -> anyhow::Result<()> {
    for happening in app::answers(id, &Request::Follow)? {
        let happening: Happening = happening?;
        let (time, event) = (state::local(happening.at, "%H:%M:%S%.3f"), &happening.event);
        let line = format!(
            "{FAINT}{time}{FAINT:#}  {HEADING}{event}{HEADING:#} {}",
            plain(&happening.detail)
        );
        if !output.say(&serde_json::to_value(&happening)?, line.trim_end()) {
            break;
        }
    }
    Ok(())
}
