//! `envsubst`

use crate::Environment;
use crate::context::{Context, Explain, Result, failure};
use crate::utility::{Args, Utility, options};
use text::bytes;
use text::scan::Scanner;

pub const ENVSUBST: Utility = Utility::new("envsubst", "[OPTION] [SHELL-FORMAT]", run)
    .about(
        "Copy standard input, putting values from the environment for $NAME and ${NAME}.\n\
         With a SHELL-FORMAT, only the variables that it names are replaced.",
    )
    .options(OPTIONS)
    .leaves_out("-h -V")
    .restartable();

options! {
    enum Opt {
        Variables = "-v --variables": "only list the variables that SHELL-FORMAT names",
    }
}

/// A piece of a template.
struct Piece<'a> {
    text: &'a [u8],
    /// The variable, if the piece refers to one.
    name: Option<&'a [u8]>,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    let chosen: Option<Vec<&[u8]>> = match args.operands() {
        [] => None,
        [format] => Some(pieces(format).filter_map(|piece| piece.name).collect()),
        _ => return Err(failure!("too many arguments")),
    };
    if args.has(Opt::Variables) {
        let names = chosen.ok_or_else(|| failure!("missing arguments"))?;
        return names.iter().try_for_each(|name| context.write_line(name));
    }
    let mut input = context.standard_input();
    loop {
        let lines = input.lines(context, b'\n').explain(&|| bytes!("error while reading \"standard input\""))?;
        if lines.is_empty() {
            return Ok(());
        }
        for Piece { text, name } in pieces(lines) {
            match name.filter(|name| chosen.as_ref().is_none_or(|chosen| chosen.contains(name))) {
                Some(name) => context.write(&context.exported(name).unwrap_or_default())?,
                None => context.write(text)?,
            }
        }
    }
}

fn pieces(template: &[u8]) -> impl Iterator<Item = Piece<'_>> {
    let mut scanner = Scanner::new(template);
    std::iter::from_fn(move || {
        let start = scanner.rest();
        if !scanner.eat(b'$') {
            return (!start.is_empty()).then(|| Piece { text: scanner.until(b'$'), name: None });
        }
        let is_braced = scanner.eat(b'{');
        let name = Some(scanner.name()).filter(|name| !name.is_empty() && (!is_braced || scanner.eat(b'}')));
        Some(Piece { text: &start[..start.len() - scanner.rest().len()], name })
    })
}
