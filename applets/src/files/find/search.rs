//! The search itself: which entries of the walk the expression is evaluated for, and the operators and actions.

use super::entry::{Entry, System};
use super::exec::{self, Batches};
use super::expression::{Action, Layout, Node, Plan, Target};
use super::listing::Listing;
use super::outputs::Outputs;
use crate::context::{Caught, Context, Result, failure};
use crate::support::walk::{Visit, Walk};
use crate::support::{quoting, quoting_style};
use rustix::fs::{AtFlags, FileType, unlinkat};
use sys::Errno;
use sys::c_path;

#[derive(Clone, Copy, PartialEq)]
pub enum Flow {
    GoOn,
    Quit,
}

pub struct Search<'a> {
    system: System,
    evaluator: Evaluator<'a>,
}

struct Evaluator<'a> {
    plan: &'a Plan<'a>,
    outputs: Outputs<'a>,
    batches: Batches<'a>,
    listing: Listing,
    /// Where one record of output is put together.
    record: Vec<u8>,
    /// Why this entry could not be looked at. That is said just once, however many tests find it out.
    reported: Option<Errno>,
    flow: Flow,
}

impl<'a> Search<'a> {
    pub fn new(context: &mut Context, plan: &'a Plan<'a>) -> Result<Self> {
        let evaluator = Evaluator {
            plan,
            outputs: Outputs::create(context, &plan.settings.outputs)?,
            batches: Batches::new(&plan.settings.batches),
            listing: Listing::default(),
            record: Vec::new(),
            reported: None,
            flow: Flow::GoOn,
        };
        Ok(Self { system: System::default(), evaluator })
    }

    pub fn walk(&mut self, context: &mut Context, start: &[u8]) -> Result<Flow> {
        let Self { system, evaluator } = self;
        let settings = &evaluator.plan.settings;
        let walk = Walk::new(start, settings.links).one_file_system(settings.stays_on_device);
        let (mut entry, mut depth) = (Entry { walk, start, is_accessible: true, system }, 0);
        while evaluator.flow == Flow::GoOn
            && let Some(visit) = entry.walk.next(context)?
        {
            if std::mem::replace(&mut depth, entry.walk.depth()) != depth {
                evaluator.batches.leave_directory(context)?;
            }
            if !matches!(visit, Visit::Unreadable(_)) {
                evaluator.reported = None;
            }
            entry.is_accessible = !matches!(visit, Visit::Inaccessible(_));
            let is_due = match visit {
                Visit::Leaf => true,
                _ => evaluator.prepare(context, &mut entry, visit)?,
            };
            if is_due && depth >= settings.least_depth {
                evaluator.evaluate(context, &mut entry, &evaluator.plan.expression)?;
            }
        }
        evaluator.batches.leave_directory(context).map(|()| evaluator.flow)
    }

    /// Runs the commands that still wait, and completes the files.
    pub fn finish(mut self, context: &mut Context) -> Result<()> {
        self.evaluator.outputs.close(context)?;
        self.evaluator.batches.finish(context)
    }
}

impl Evaluator<'_> {
    /// Does what a visit asks besides the expression, and tells whether that is to be evaluated now.
    fn prepare(&mut self, context: &mut Context, entry: &mut Entry, visit: Visit) -> Result<bool> {
        let settings = &self.plan.settings;
        match visit {
            Visit::Leaf => Ok(true),
            Visit::Enter => {
                if settings.most_depth == Some(entry.walk.depth()) {
                    entry.walk.prune();
                }
                // The tests are to see a directory as it was before its contents were worked on.
                if settings.has_contents_first && settings.needs_stat {
                    entry.walk.stat(context).map(drop).caught()?.unwrap_or_default();
                }
                Ok(!settings.has_contents_first)
            }
            Visit::Leave => Ok(settings.has_contents_first),
            Visit::Unreadable(errno) => self.complain(context, entry, errno).map(|()| settings.has_contents_first),
            // Its name is known all the same, if a directory listed it.
            Visit::Inaccessible(errno) => {
                self.complain(context, entry, errno).map(|()| errno == Errno::ACCESS && entry.walk.depth() > 0)
            }
            Visit::Loop => {
                let [path, start] =
                    [entry.walk.path(), entry.walk.loop_start().unwrap_or_default()].map(quoting::value);
                let same = " is part of the same file system loop as ";
                context.report_error(failure!("File system loop detected; ", path, same, start, ".")).map(|()| false)
            }
        }
    }

    #[cold]
    fn complain(&mut self, context: &mut Context, entry: &Entry, errno: Errno) -> Result<()> {
        let has_vanished = errno == Errno::NOENT && self.plan.settings.ignores_vanished && entry.walk.depth() > 0;
        if has_vanished || self.reported.replace(errno) == Some(errno) {
            return Ok(());
        }
        context.report_error(failure!(quoting::value(entry.walk.path()), ": ", errno))
    }

    #[inline]
    fn evaluate(&mut self, context: &mut Context, entry: &mut Entry, node: &Node) -> Result<bool> {
        let result = match node {
            Node::Test(test) => entry.passes(context, test),
            Node::Action(action) => self.perform(context, entry, action),
            _ => return self.combine(context, entry, node),
        };
        result.caught()?.or_else(|errno| self.complain(context, entry, errno).map(|()| false))
    }

    #[inline(never)]
    fn combine(&mut self, context: &mut Context, entry: &mut Entry, node: &Node) -> Result<bool> {
        if sys::stack::is_exhausted() {
            return Err(failure!("expression nested too deeply"));
        }
        let (nodes, decisive) = match node {
            Node::And(nodes) => (&nodes[..], Some(false)),
            Node::Or(nodes) => (&nodes[..], Some(true)),
            Node::List(nodes) => (&nodes[..], None),
            Node::Not(node) => (std::slice::from_ref(&**node), None),
            _ => return Ok(matches!(node, Node::Constant(true))),
        };
        let mut value = true;
        for node in nodes {
            value = self.evaluate(context, entry, node)?;
            if Some(value) == decisive || self.flow == Flow::Quit {
                break;
            }
        }
        Ok(value != matches!(node, Node::Not(_)))
    }

    fn perform(&mut self, context: &mut Context, entry: &mut Entry, action: &Action) -> Result<bool> {
        match action {
            Action::Print(target, layout) => self.print(context, entry, *target, layout)?,
            Action::Exec(command) => return exec::run_for(context, command, entry),
            Action::Batch(index) => self.batches.add(context, *index, entry)?,
            Action::Delete => return self.delete(context, &entry.walk),
            Action::Prune => entry.walk.prune(),
            Action::Quit => self.flow = Flow::Quit,
        }
        Ok(true)
    }

    fn print(&mut self, context: &mut Context, entry: &mut Entry, target: Target, layout: &Layout) -> Result<()> {
        let (record, is_terminal) = (&mut self.record, self.outputs.is_terminal(context, target));
        record.clear();
        match layout {
            Layout::Line if is_terminal => record.extend(quoting_style::masked(entry.walk.path(), b'?')),
            Layout::Line | Layout::NulTerminated => record.extend_from_slice(entry.walk.path()),
            Layout::Listing => self.listing.push(context, entry, record)?,
            Layout::Format(format) => format.push(context, entry, is_terminal, record)?,
        }
        match layout {
            Layout::Line | Layout::Listing => record.push(b'\n'),
            Layout::NulTerminated => record.push(0),
            Layout::Format(_) => {}
        }
        self.outputs.write(context, target, record)?;
        if matches!(layout, Layout::Format(format) if format.flushes) {
            self.outputs.flush(context, target)
        } else {
            Ok(())
        }
    }

    fn delete(&mut self, context: &mut Context, walk: &Walk) -> Result<bool> {
        context.commit()?;
        let flags = if walk.kind() == FileType::Directory { AtFlags::REMOVEDIR } else { AtFlags::empty() };
        match if walk.name() == b"." { Ok(()) } else { unlinkat(walk.parent(), c_path(walk.name()), flags) } {
            Err(Errno::NOENT) if self.plan.settings.ignores_vanished => Ok(true),
            Err(errno) => context
                .report_error(failure!("cannot delete ", quoting::value(walk.path()), ": ", errno))
                .map(|()| false),
            Ok(()) => Ok(true),
        }
    }
}
