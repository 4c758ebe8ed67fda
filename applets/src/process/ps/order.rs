//! The order of the lines of `ps`: by id, by the keys of `--sort`, or as a tree.

use super::columns::{Cell, Facts};
use super::request::{Request, Tree};
use super::snapshot::{Field, Process};
use crate::context::{Context, Result};
use text::bytes;

pub struct Row<'a> {
    pub process: &'a Process,
    /// What stands before the command to show its place in the tree.
    pub branches: Vec<u8>,
}

pub fn arrange<'a>(
    context: &mut Context,
    facts: &mut Facts,
    request: &Request,
    processes: &'a [Process],
) -> Result<Vec<Row<'a>>> {
    let sorted = sort(context, facts, request, processes)?;
    Ok(match request.tree {
        Some(tree) => as_tree(&sorted, tree),
        None => sorted.into_iter().map(|process| Row { process, branches: Vec::new() }).collect(),
    })
}

fn sort<'a>(
    context: &mut Context,
    facts: &mut Facts,
    request: &Request,
    processes: &'a [Process],
) -> Result<Vec<&'a Process>> {
    let mut sorted: Vec<(Vec<Cell>, &Process)> = Vec::new();
    for process in processes {
        let mut cells = Vec::new();
        for (column, _) in &request.keys {
            cells.push(facts.cell(context, column.content, process)?);
        }
        let place = sorted.partition_point(|(earlier, _)| {
            let difference = earlier.iter().zip(&cells).zip(&request.keys).find(|((one, other), _)| one != other);
            difference.is_none_or(|((one, other), &(_, is_downwards))| (one < other) != is_downwards)
        });
        sorted.insert(place, (cells, process));
    }
    Ok(sorted.iter().map(|(_, process)| *process).collect())
}

/// Puts each process after its parent. In a drawn tree, the children of process 1 are not indented.
fn as_tree<'a>(processes: &[&'a Process], tree: Tree) -> Vec<Row<'a>> {
    let is_child = |child: &Process, parent: &Process| child.field(Field::Parent) == parent.field(Field::Id);
    let roots = processes.iter().filter(|process| !processes.iter().any(|parent| is_child(process, parent)));
    // Each row that is yet to come, last first, with what stands before the branches of its children.
    let mut pending: Vec<_> = roots.rev().map(|process| (Row { process, branches: Vec::new() }, Vec::new())).collect();
    let mut rows = Vec::new();
    while let Some((row, stem)) = pending.pop() {
        let children = processes.iter().filter(|process| is_child(process, row.process));
        for (later_siblings, process) in children.rev().enumerate() {
            let (branch, continuation) = match tree {
                Tree::Indented => ("  ", "  "),
                Tree::Drawn if row.process.field(Field::Id) == 1 => ("", ""),
                Tree::Drawn => (" \\_ ", if later_siblings > 0 { " |  " } else { "    " }),
            };
            pending.push((Row { process, branches: bytes!(stem, branch) }, bytes!(stem, continuation)));
        }
        rows.push(row);
    }
    rows
}
