//! `blkid`

use super::device::{self, Device, Token};
use super::output::{Format, Printer};
use super::probe::{self, Tags};
use crate::context::{Context, Error, Result, failure};
use crate::support::{mount_table, size};
use crate::utility::{Args, Utility, options};
use sys::Status;
use text::bytes;

pub const BLKID: Utility = Utility::new("blkid", "[OPTION]... [DEVICE]...", run)
    .about("Print the type, label and UUID of what block devices or images hold.")
    .options(OPTIONS)
    .leaves_out("-g --garbage-collect -i --info -H --hint")
    .statuses(4, 1);

options! {
    enum Opt {
        Output = "-o --output=FORMAT": "full, value, device, export or udev",
        Tag = "-s --match-tag=NAME": "print only this tag; may be repeated",
        Token = "-t --match-token=TAG": "only the devices with this NAME=VALUE",
        One = "-l --list-one": "only the first of those",
        Label = "-L --label=LABEL": "print the device with this label",
        Uuid = "-U --uuid=UUID": "print the device with this UUID",
        NoEncoding = "-d --no-encoding": "escape nothing",
        Cache = "-c --cache-file=FILE": "trust no other cache; none is ever used",
        List = "-k --list-filesystems": "list the known types",
        Probe = "-p --probe": "print more tags; the next five need this",
        Offset = "-O --offset=BYTES": "start here",
        Size = "-S --size=BYTES": "look no further",
        Types = "-n --match-types=LIST": "look only for these types",
        Usages = "-u --usages=LIST": "or for filesystem, raid, crypto, other",
        NoEntry = "-D --no-part-details": "leave out the PART_ENTRY tags",
        Help = "-h": "print this help",
        Version = "-V -v": "print the version",
    }
}

const NOT_FOUND: Status = Status(2);
const AMBIVALENT: Status = Status(8);

fn run(context: &mut Context, args: &Args) -> Result<()> {
    if args.has(Opt::Help) {
        return context.write_help();
    } else if args.has(Opt::Version) {
        return context.write_version();
    } else if args.has(Opt::List) {
        return probe::TYPES.split(' ').try_for_each(|kind| context.write_line(kind.as_bytes()));
    }
    let (mut format, mut token, mut wants_one) = (Format::Full, None, args.has(Opt::One));
    for (option, value) in args.options() {
        match option {
            Opt::Output => format = format_named(value)?,
            Opt::Token => {
                let complaint = || failure!("-t needs NAME=value pair\nTry 'blkid --help' for more information.");
                token = Some(Token::parse(value).ok_or_else(complaint)?);
            }
            Opt::Label => token = Some(Token { name: b"LABEL", value }),
            Opt::Uuid => token = Some(Token { name: b"UUID", value }),
            _ => {}
        }
    }
    if args.has(Opt::Label) || args.has(Opt::Uuid) {
        (format, wants_one) = (Format::Device, true);
    }
    let printer = &mut Printer { format, encodes: !args.has(Opt::NoEncoding), has_printed: false };
    if args.has(Opt::Probe) {
        probe_each(context, args, printer)
    } else if wants_one && token.is_none() {
        Err(failure!("The lookup option requires a search type specified using -t"))
    } else {
        search(context, args, printer, token, wants_one)
    }
}

fn format_named(name: &[u8]) -> Result<Format> {
    Ok(match name {
        b"full" => Format::Full,
        b"value" => Format::Value,
        b"device" => Format::Device,
        b"export" => Format::Export,
        b"udev" => Format::Udev,
        _ => return Err(failure!("unsupported output format ", name)),
    })
}

/// Prints the devices that have the token, or any tags at all. One is enough for success.
fn search(context: &mut Context, args: &Args, printer: &mut Printer, token: Option<Token>, one: bool) -> Result<()> {
    let names = device::all(context);
    let mut paths: Vec<Vec<u8>> = args.operands().iter().map(|path| path.to_vec()).collect();
    if paths.is_empty() {
        match token {
            Some(token) if one => paths.extend(token.find(context)),
            _ => device::searched(&names).iter().for_each(|name| paths.push(device::lasting_name(context, name))),
        }
    }
    context.set_status(NOT_FOUND);
    for path in &paths {
        let tags = device::tags(context, path, &names);
        if token.map_or(!tags.is_empty(), |token| token.is_among(&tags)) {
            context.set_status(Status::SUCCESS);
            print(context, args, printer, path, tags)?;
            if one {
                break;
            }
        }
    }
    Ok(())
}

/// Prints all that is known of each operand, and stops at the first of which nothing is.
fn probe_each(context: &mut Context, args: &Args, printer: &mut Printer) -> Result<()> {
    if args.operands().is_empty() {
        return Err(failure!("The low-level probing mode requires a device"));
    }
    let count = |option, complaint| {
        let text = args.value(option).unwrap_or(b"0");
        size::parse_in_any_base(text, size::POWERS_ONLY).map_err(|problem| problem.to_error(complaint, text))
    };
    let (offset, size) = (count(Opt::Offset, "invalid offset argument")?, count(Opt::Size, "invalid size argument")?);
    let allows = |option, word: &str| mount_table::is_selected(word.as_bytes(), args.value(option));
    let is_wanted = |kind: &str| allows(Opt::Types, kind) && allows(Opt::Usages, probe::usage(kind));
    let names = device::all(context);
    for path in args.operands() {
        let device = Device::open(context, path).ok().and_then(|device| device.part(offset, size));
        let device = device.ok_or_else(|| Error::exit(NOT_FOUND))?;
        let Ok(mut tags) = device.contents(&is_wanted) else {
            let advice = "probably more filesystems on the device, use wipefs(8) to see more details";
            return Err(context.exit_with(AMBIVALENT, &bytes!(path, ": ambivalent result (", advice, ")")));
        };
        if !args.has(Opt::NoEntry) {
            device.add_entry(context, &names, &mut tags);
        }
        if tags.is_empty() {
            return Err(Error::exit(NOT_FOUND));
        }
        print(context, args, printer, path, tags)?;
    }
    Ok(())
}

fn print(context: &mut Context, args: &Args, printer: &mut Printer, path: &[u8], mut tags: Tags) -> Result<()> {
    if args.has(Opt::Tag) {
        tags.0.retain(|(name, _)| args.options().any(|given| given == (Opt::Tag, name.as_bytes())));
    }
    printer.print(context.buffer(), path, &tags);
    context.spill()
}
