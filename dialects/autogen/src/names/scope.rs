use std::mem::ManuallyDrop;
use std::ops::ControlFlow;

use flow_ir::{LoopFrame, Runtime};
use flow_value::{Fault, Map, Result, SparseArray, Stop, Table, Text, Value, meter};

use super::path::{Index, Path, Step};
use super::{Array, Entry, add_entry};
use crate::options::options;
use crate::scanning::integer;

/// Each look-up of an endless recursion takes longer than the last, so it would hardly ever reach the limit on
/// the depth of calls.
const MOST_LEVELS: usize = 10_000;

/// The definitions, and the arguments of the macros that are running.
///
/// The passes of `FOR` loops lie between these levels. They are read from the evaluator's own loop state.
#[derive(Default)]
pub struct Scope {
    /// The definitions come first.
    levels: Vec<Level>,
    /// Whether a loop's name has no value in a gap, rather than the values of the whole array.
    gaps_hide_name: bool,
}

struct Level {
    group: Table,
    /// How many loops were running when this level began.
    outer_loops: usize,
}

impl Scope {
    pub fn start(rt: &mut dyn Runtime, definitions: Table) {
        let levels = vec![Level { group: definitions, outer_loops: 0 }];
        let gaps_hide_name = !options(rt).faithful;
        *rt.state() = Self { levels, gaps_hide_name };
    }

    /// Begins a level for a macro's arguments.
    pub fn enter(rt: &mut dyn Runtime) {
        let outer_loops = rt.loops().len();
        rt.state::<Self>().levels.push(Level { group: Table::new(), outer_loops });
    }

    pub fn add_argument(&mut self, name: &Text, index: i64, value: Value) {
        if let Some(level) = self.levels.last_mut() {
            add_entry(&mut level.group, name, Some(index), value);
        }
    }

    pub fn leave(&mut self) {
        self.levels.pop();
    }

    /// Drops the arguments of macros that were cut short.
    pub fn leave_all(&mut self) {
        self.levels.truncate(1);
    }

    /// What `read` makes of the innermost array of a step's name: of a stored member, and the index that it has
    /// if it is bare.
    #[inline(always)]
    fn seek<T>(
        &self,
        mut loops: &[LoopFrame],
        step: &Step,
        local: bool,
        crossed: &mut usize,
        read: impl FnOnce(&Value, i64) -> T,
    ) -> Option<T> {
        let Step { name, index } = step;
        for level in self.levels.iter().rev() {
            let (outer, inner) = loops.split_at(level.outer_loops.min(loops.len()));
            for pass in inner.iter().rev() {
                *crossed += 1;
                let has_name = || name.is(&pass.label);
                match &pass.item {
                    Value::Map(group) => {
                        if let Some(stored) = group.borrow().get_hashed(name) {
                            return Some(read(stored, 0));
                        }
                    }
                    Value::None if self.gaps_hide_name && has_name() && matches!(index, Index::Any) => {
                        return None;
                    }
                    Value::None => continue,
                    text if has_name() => return Some(read(text, pass.key.as_int()?)),
                    _ => {}
                }
                if local {
                    return None;
                }
            }
            *crossed += 1;
            match level.group.get_hashed(name) {
                None if !local => loops = outer,
                stored => return stored.map(|stored| read(stored, 0)),
            }
        }
        None
    }
}

/// The array that the first name of a path stands for here.
#[inline]
pub fn find(rt: &mut dyn Runtime, path: &Path) -> Result<Option<Array>> {
    path.steps.first().map_or(Ok(None), |step| find_step(rt, step, path.local))
}

fn find_step(rt: &mut dyn Runtime, step: &Step, local: bool) -> Result<Option<Array>> {
    seek(rt, step, local, Array::of_stored)
}

#[inline(always)]
fn seek<T>(
    rt: &mut dyn Runtime,
    step: &Step,
    local: bool,
    read: impl FnOnce(&Value, i64) -> T,
) -> Result<Option<T>> {
    let ((states, loops), mut crossed) = (rt.states_and_loops(), 0);
    let found = states.get::<Scope>().seek(loops, step, local, &mut crossed, read);
    if crossed > MOST_LEVELS { Err(too_many_levels(&step.name)) } else { Ok(found) }
}

#[cold]
fn too_many_levels(name: &str) -> Fault {
    let message =
        format!("`{name}` is sought through more than {MOST_LEVELS} levels of loops and macro arguments");
    Fault::stop(Stop::Limit, message).with_hint("does a macro call itself without end?")
}

/// The first value that a path leads to: bytes, or a group.
#[inline(always)]
pub fn first(rt: &mut dyn Runtime, path: &Path) -> Result<Option<Value>> {
    if let [step @ Step { index: Index::Any, .. }] = &*path.steps {
        // Returned from each place where it may be found, the value would be copied by a load that stalls.
        let mut found = ManuallyDrop::new(Value::Unset);
        let is_found = seek(
            rt,
            step,
            path.local,
            #[inline(always)]
            |stored, _| found.store(first_of_member(stored).clone()),
        );
        let found = found.take();
        return is_found.map(|is_found| is_found.map(|()| found));
    }
    search(rt, path, &mut |entries| ControlFlow::Break(entries[0].1.clone()))
}

#[inline(always)]
fn first_of_member(stored: &Value) -> &Value {
    stored
        .downcast::<SparseArray>()
        .and_then(|array| array.entries().first())
        .map_or(stored, |(_, first)| first)
}

/// Visits, in order, each run of entries that a path leads to, until `visit` breaks. No run is empty.
///
/// A step with no index leads through every entry, so `host.port` finds the ports of all hosts.
pub fn search<T>(
    rt: &mut dyn Runtime,
    path: &Path,
    visit: &mut dyn FnMut(&[Entry]) -> ControlFlow<T>,
) -> Result<Option<T>> {
    match find(rt, path)? {
        Some(array) => descend(rt, &array, &path.steps, visit),
        None => Ok(None),
    }
}

fn descend<T>(
    rt: &mut dyn Runtime,
    array: &Array,
    steps: &[Step],
    visit: &mut dyn FnMut(&[Entry]) -> ControlFlow<T>,
) -> Result<Option<T>> {
    let Some((step, deeper)) = steps.split_first() else { return Ok(None) };
    let Some(entries) = select(rt, array.entries(), &step.index) else { return Ok(None) };
    let Some(next) = deeper.first() else { return Ok(visit(entries).break_value()) };
    for (_, value) in entries {
        meter::tick()?;
        let Value::Map(group) = value else { continue };
        let Some(member) = group.borrow().get_hashed(&next.name).map(Array::of_member) else { continue };
        if let Some(found) = meter::nested(|| descend(rt, &member, deeper, visit))? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// All the values that a path leads to when, as in the original's `match-value?`, a group that lacks a member
/// takes it from the groups and levels around it.
pub fn all_inheriting(rt: &mut dyn Runtime, path: &Path) -> Result<Vec<Value>> {
    // Each value, with the groups that led to it.
    let mut reached: Vec<(Value, Vec<Map>)> = vec![(Map::default().into(), Vec::new())];
    for (depth, step) in path.steps.iter().enumerate() {
        for (value, mut groups) in std::mem::take(&mut reached) {
            let Value::Map(group) = value else { continue };
            groups.push(group);
            let array = match groups
                .iter()
                .rev()
                .find_map(|group| group.borrow().get_hashed(&step.name).map(Array::of_member))
            {
                None => find_step(rt, step, path.local && depth == 0)?,
                member => member,
            };
            let entries = array.as_ref().and_then(|array| select(rt, array.entries(), &step.index));
            for (_, value) in entries.unwrap_or_default() {
                meter::work(groups.len() as u64)?;
                reached.push((value.clone(), groups.clone()));
            }
        }
    }
    Ok(reached.into_iter().map(|(value, _)| value).collect())
}

fn select<'a>(rt: &mut dyn Runtime, entries: &'a [Entry], index: &Index) -> Option<&'a [Entry]> {
    let wanted = match index {
        Index::Any => return (!entries.is_empty()).then_some(entries),
        Index::First => return entries.first().map(std::slice::from_ref),
        Index::Last => return entries.last().map(std::slice::from_ref),
        Index::At(index) => *index,
        Index::Defined(name) => integer(options(rt).defined(name)?.as_bytes())?,
    };
    let candidate = entries.get(entries.partition_point(|(index, _)| *index < wanted));
    candidate.filter(|(index, _)| *index == wanted).map(std::slice::from_ref)
}
