//! `id`

use crate::context::{Context, Explain, Result, failure};
use crate::support::quoting;
use crate::support::users::{self, Names};
use crate::utility::{Args, Utility, options};
use sys::user::Ids;
use text::{Text, append, bytes};

pub const ID: Utility = Utility::new("id", "[OPTION]... [USER]...", run)
    .about("Print the ids of users, or of this process.")
    .options(OPTIONS)
    .restartable()
    .loadable();

options! {
    enum Opt {
        User = "-u --user": "print only the user",
        Group = "-g --group": "print only the group",
        Groups = "-G --groups": "print only the groups",
        Name = "-n --name": "print names, not numbers",
        Real = "-r --real": "print the real id, not the effective one",
        Zero = "-z --zero": "end each with NUL",
        All = "-a": "print all the groups, as is always so",
        Security = "-Z --context": "fail, as on a kernel without SELinux",
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    User,
    Group,
}

/// Who a user or a process is.
struct Subject {
    user: Ids,
    group: Ids,
    /// The entry's name. A process has none.
    name: Option<Vec<u8>>,
}

struct Printer<'a> {
    args: &'a Args,
    names: Names,
}

fn run(context: &mut Context, args: &Args) -> Result<()> {
    check(args)?;
    let mut printer = Printer { args, names: Names::default() };
    if args.operands().is_empty() {
        return printer
            .print(context, &Subject { user: sys::user::user_ids(), group: sys::user::group_ids(), name: None });
    }
    for spec in args.operands() {
        let both = |id| Ids { real: id, effective: id };
        let printed = match users::user(spec) {
            Some(entry) => printer
                .print(context, &Subject { user: both(entry.id), group: both(entry.group), name: Some(entry.name) }),
            None => Err(failure!(quoting::value(spec), ": no such user")),
        };
        context.report(printed)?;
    }
    Ok(())
}

fn check(args: &Args) -> Result<()> {
    let problem = match [Opt::User, Opt::Group, Opt::Groups].into_iter().filter(|&option| args.has(option)).count() {
        _ if args.has(Opt::Security) => "--context (-Z) works only on an SELinux-enabled kernel",
        0 if args.has(Opt::Name) || args.has(Opt::Real) => "cannot print only names or real IDs in default format",
        0 if args.has(Opt::Zero) => "option --zero not permitted in default format",
        0 | 1 => return Ok(()),
        _ => "cannot print \"only\" of more than one choice",
    };
    Err(failure!(problem))
}

impl Subject {
    /// `leading`, and then the supplementary groups, each once.
    fn groups_after(&self, leading: &[u32]) -> Result<Vec<u32>> {
        let supplementary = match &self.name {
            Some(name) => users::groups_of(name, self.group.real).when("failed to get groups for user", name)?,
            None => rustix::process::getgroups()?.iter().map(|group| group.as_raw()).collect(),
        };
        let mut groups = Vec::new();
        for &group in leading.iter().chain(&supplementary) {
            if !groups.contains(&group) {
                groups.push(group);
            }
        }
        Ok(groups)
    }
}

impl Printer<'_> {
    fn print(&mut self, context: &mut Context, subject: &Subject) -> Result<()> {
        let (separator, end) = if self.args.has(Opt::Zero) { (b"\0", b"\0") } else { (b" ", b"\n") };
        let chosen = |ids: Ids| if self.args.has(Opt::Real) { ids.real } else { ids.effective };
        match self.args.last_of(&[Opt::User, Opt::Group, Opt::Groups]) {
            Some(Opt::User) => self.print_one(context, Kind::User, chosen(subject.user))?,
            Some(Opt::Group) => self.print_one(context, Kind::Group, chosen(subject.group))?,
            Some(_) => {
                for (index, id) in
                    subject.groups_after(&[subject.group.real, subject.group.effective])?.into_iter().enumerate()
                {
                    context.write(if index == 0 { b"" } else { separator })?;
                    self.print_one(context, Kind::Group, id)?;
                }
                if self.args.has(Opt::Zero) && self.args.operands().len() > 1 {
                    context.write(end)?;
                }
            }
            None => self.push_all(context.buffer(), subject)?,
        }
        context.write(end)
    }

    fn print_one(&mut self, context: &mut Context, kind: Kind, id: u32) -> Result<()> {
        if self.args.has(Opt::Name) {
            if let Some(name) = self.name(kind, id) {
                return context.write(&name);
            }
            let noun = if kind == Kind::User { "user" } else { "group" };
            context.report_error(failure!("cannot find name for ", noun, " ID ", id))?;
        }
        context.write(&bytes!(id))
    }

    fn push_all(&mut self, output: &mut Vec<u8>, subject: &Subject) -> Result<()> {
        let Subject { user, group, .. } = subject;
        let groups = subject.groups_after(&[group.effective])?;
        let mut push = |label: &str, kind, id| {
            append!(output, label, id);
            if let Some(name) = self.name(kind, id) {
                append!(output, "(", name, ")");
            }
        };
        push("uid=", Kind::User, user.real);
        push(" gid=", Kind::Group, group.real);
        if user.effective != user.real {
            push(" euid=", Kind::User, user.effective);
        }
        if group.effective != group.real {
            push(" egid=", Kind::Group, group.effective);
        }
        for (index, id) in groups.into_iter().enumerate() {
            push(if index == 0 { " groups=" } else { "," }, Kind::Group, id);
        }
        Ok(())
    }

    fn name(&mut self, kind: Kind, id: u32) -> Option<Text> {
        if kind == Kind::User { self.names.user(id) } else { self.names.group(id) }
    }
}
