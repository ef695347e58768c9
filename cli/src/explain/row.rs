//! Classes of builds in words, with neighbours that get the same result joined.

use cc_expr_lang::facts::{tool_row, Fact, Property, Tool};
use cc_expr_lang::Value;
use cc_expr_lint::region::{End, Region, Subject, Values};

use crate::symbolic::wording::{condition, name};

const LIKES: [Property; 3] = [Property::LikeGnu, Property::LikeClang, Property::LikeMsvc];

pub struct Row {
    cells: Vec<Cell>,
    pub result: Vec<String>,
}

/// One condition of a row: any of its choices.
struct Cell {
    /// "compiler", "linker", or a subject's name.
    topic: String,
    choices: Vec<Choice>,
}

#[derive(Clone)]
enum Choice {
    /// For a tool, it is present with one of these.
    Values(Values),
    /// What is left when the named tools are taken away.
    Rest(String),
}

/// `subjects` are all that the table asks about.
pub fn rows(leaves: &[(Region, &[String])], subjects: &[Subject]) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    for (region, result) in leaves {
        let mut cells =
            Vec::from_iter([false, true].into_iter().filter_map(|is_linker| tool_cell(region, subjects, is_linker)));
        for values in region.values.iter().filter(|values| !matches!(values.subject, Subject::Fact(Fact::Tool(_)))) {
            cells.push(Cell { topic: name(&values.subject), choices: vec![Choice::Values(Values::clone(values))] });
        }
        let mut row = Row { cells, result: result.to_vec() };
        let mut position = rows.len();
        while let Some(earlier) = rows.iter_mut().position(|earlier| earlier.absorb(&row)) {
            row = rows.remove(earlier);
            position = position.min(earlier);
        }
        rows.insert(position, row);
    }
    rows
}

fn tool_cell(region: &Region, subjects: &[Subject], is_linker: bool) -> Option<Cell> {
    let topic = if is_linker { "linker" } else { "compiler" }.to_owned();
    let named = subjects.iter().filter_map(|subject| match subject {
        Subject::Fact(Fact::Tool(tool)) if tool.is_linker() == is_linker => Some(*tool),
        _ => None,
    });
    let named: Vec<Tool> = named.collect();
    let may_be = |like: &&Property| like.family().is_some_and(|family| region.may_be_like(family));
    let (likes, unlikes): (Vec<&Property>, Vec<&Property>) = LIKES.iter().partition(|like| is_linker || may_be(like));
    let family = match (&likes[..], &unlikes[..]) {
        ([only], _) => Some(only.row().name.to_owned()),
        (_, [only]) => Some(format!("not {}", only.row().name)),
        _ => None,
    };
    if let Some(&tool) = named.iter().find(|tool| !region.may_lack(**tool)) {
        let subject = Subject::Fact(Fact::Tool(tool));
        let values = region.values.iter().find(|values| values.subject == subject).map(|values| Values::clone(values));
        let values = values.unwrap_or(Values { subject, lower: None, upper: None, except: Vec::new() });
        let choice = Choice::Values(values);
        let has_dialects = tool_row(tool).families.len() > likes.len();
        let choice = match family {
            Some(family) if has_dialects => Choice::Rest(format!("{} and {family}", choice.label())),
            _ => choice,
        };
        return Some(Cell { topic, choices: vec![choice] });
    }
    let fits_family =
        |tool: &&Tool| is_linker || tool_row(**tool).families.iter().any(|family| region.may_be_like(*family));
    let excluded: Vec<_> = named.iter().filter(fits_family).filter(|tool| !region.may_have(**tool)).collect();
    let label = match family {
        None if excluded.is_empty() => return None,
        None if excluded.len() == named.len() => format!("any other {topic}"),
        _ => Vec::from_iter(family.into_iter().chain(excluded.iter().map(|tool| format!("not {tool}")))).join(" and "),
    };
    Some(Cell { topic, choices: vec![Choice::Rest(label)] })
}

impl Row {
    pub fn conditions(&self) -> Vec<String> {
        let label = |cell: &Cell| match cell.label() {
            label if cell.choices.len() > 1 && cell.texts().is_none() && self.cells.len() > 1 => format!("({label})"),
            label => label,
        };
        self.cells.iter().map(label).collect()
    }

    /// Takes in `other` if it has the same result and differs in one condition.
    fn absorb(&mut self, other: &Row) -> bool {
        if self.result != other.result || self.cells.len() != other.cells.len() {
            return false;
        }
        let mut differing =
            self.cells.iter_mut().zip(&other.cells).filter(|(ours, theirs)| ours.label() != theirs.label());
        let (Some((ours, theirs)), None) = (differing.next(), differing.next()) else { return false };
        // "Any other compiler" says more in a row of its own.
        let is_named = |cell: &Cell| cell.choices.iter().all(|choice| matches!(choice, Choice::Values(_)));
        if ours.topic != theirs.topic || !is_named(ours) || !is_named(theirs) {
            return false;
        }
        for choice in &theirs.choices {
            let mut choice = choice.clone();
            while let Some(position) = ours.choices.iter_mut().position(|ours| ours.extend(&choice)) {
                choice = ours.choices.remove(position);
            }
            ours.choices.push(choice);
        }
        self.cells.retain(|cell| cell.choices.iter().all(|choice| !choice.label().is_empty()));
        true
    }
}

impl Cell {
    /// The strings that the subject is one of, if that is what this says.
    fn texts(&self) -> Option<Vec<Value>> {
        let text = |choice: &Choice| match choice {
            Choice::Values(values) => values.only().filter(|only| only.as_maybe_text().is_some()).cloned(),
            Choice::Rest(_) => None,
        };
        self.choices.iter().map(text).collect()
    }

    fn label(&self) -> String {
        if let Some(texts) = self.texts().filter(|texts| texts.len() > 1) {
            return format!("{} in {}", self.topic, Value::from(texts));
        }
        self.choices.iter().map(Choice::label).collect::<Vec<_>>().join(" or ")
    }
}

impl Choice {
    /// Grows to cover `other`, if the two together are one range.
    fn extend(&mut self, other: &Choice) -> bool {
        let (Choice::Values(ours), Choice::Values(theirs)) = (self, other) else { return false };
        let meet = |upper: &End, lower: &End| match (upper, lower) {
            (Some((a, has_a)), Some((b, has_b))) => a == b && has_a != has_b,
            _ => false,
        };
        let fills_hole = |holed: &Values, point: &Values| {
            point.only().is_some_and(|only| holed.except.contains(only) && holed.spans(only))
        };
        if ours.subject != theirs.subject {
            return false;
        }
        let mut except = [ours.holes(), theirs.holes()].concat();
        match (ours.only(), theirs.only()) {
            (Some(Value::Bool(_)), _) => (ours.lower, ours.upper) = (None, None),
            (_, Some(point)) if fills_hole(ours, theirs) => except.retain(|hole| hole != point),
            (Some(point), _) if fills_hole(theirs, ours) => {
                except.retain(|hole| hole != point);
                (ours.lower, ours.upper) = (theirs.lower.clone(), theirs.upper.clone());
            }
            _ if meet(&ours.upper, &theirs.lower) => ours.upper.clone_from(&theirs.upper),
            _ if meet(&theirs.upper, &ours.lower) => ours.lower.clone_from(&theirs.lower),
            _ => return false,
        }
        ours.except = except;
        true
    }

    /// Empty if it rules nothing out.
    fn label(&self) -> String {
        match self {
            Choice::Rest(label) => label.clone(),
            Choice::Values(values) => condition(values),
        }
    }
}
