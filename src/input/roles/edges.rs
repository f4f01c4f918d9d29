//! Which columns of a table hold the two ends of an edge, and its weight.

use super::assignment::{RoleAssignment, missing_role};
use super::headers::is_called;
use super::{Reading, Role, TableKind};
use crate::error::{Result, quoted};
use crate::input::{Confidence, Survey, header_key};

#[rustfmt::skip]
const END_KEYS: &[[&str; 2]] = &[
    ["source", "target"], ["from", "to"], ["src", "dst"], ["src", "dest"], ["src", "tgt"], ["src", "target"],
    ["source", "destination"], ["source", "dest"], ["source", "sink"], ["origin", "destination"], ["origin", "dest"],
    ["fromnodeid", "tonodeid"], ["fromnode", "tonode"], ["fromid", "toid"], ["sourceid", "targetid"],
    ["sourcenode", "targetnode"], ["startnode", "endnode"], ["startid", "endid"], ["node1", "node2"],
    ["nodea", "nodeb"], ["vertex1", "vertex2"], ["id1", "id2"], ["tail", "head"], ["parent", "child"],
    ["caller", "callee"], ["u", "v"],
];
/// What a weight is called, in a table or as an attribute in any other format. The best comes first.
pub(crate) const WEIGHT_KEYS: &[&str] =
    &["weight", "weights", "cost", "distance", "dist", "length", "len", "capacity", "value", "w"];
const LABEL_KEYS: &[&str] = &["", "id", "key", "index"];

pub(crate) struct EdgeRoles {
    /// The source and the target.
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// Gephi's column `Type`, which says whether each edge is directed.
    pub direction: Option<usize>,
    /// The columns that edges could be weighed by, the weight among them.
    pub attributes: Vec<usize>,
    pub reading: Reading,
}

impl EdgeRoles {
    pub fn find(survey: &Survey) -> Result<Self> {
        let mut assignment = RoleAssignment::new(survey, TableKind::Edges)?;
        let names = survey.names();
        // Data frames are saved with their row numbers first, under an empty header.
        let has_index = survey.columns.has_header && names.len() > 2 && survey.columns.header(0).is_none();
        let named = named_ends(names);
        let mut end = |role: Role, side: usize| {
            let guess = |free: &[usize]| {
                let by_name = named.map(|ends| ends[side]).filter(|column| free.contains(column));
                by_name.or_else(|| free.iter().copied().find(|&column| column > 0 || !has_index))
            };
            assignment.fill(role, guess).ok_or_else(|| missing_role(role, "an edge needs two ends", survey))
        };
        let ends = [end(Role::Source, 0)?, end(Role::Target, 1)?];
        let names_directions = |column: usize| survey.values(column).any(|word| Self::is_directed(word).is_some());
        let direction = assignment.free().into_iter().find(|&c| is_called(&names[c], &["type"]) && names_directions(c));

        let mut doubt = None;
        let weight = assignment.fill(Role::Weight, |free| {
            let named = WEIGHT_KEYS.iter().find_map(|key| free.iter().copied().find(|&c| is_called(&names[c], &[key])));
            let is_candidate = |&c: &usize| c >= 2 && Some(c) != direction && !is_called(&names[c], LABEL_KEYS);
            let first_other = free.iter().copied().find(is_candidate);
            doubt = first_other.filter(|&column| named.is_none() && survey.holds_text(column));
            named.or(first_other.filter(|_| doubt.is_none()))
        });
        assignment.share(&assignment.free(), Role::Attribute);
        let is_attribute =
            |&c: &usize| matches!(assignment.role(c), Some(Role::Attribute | Role::Weight)) && Some(c) != direction;
        let attributes = (0..names.len()).filter(is_attribute).collect();
        let mut reading = assignment.into_reading();
        let warning = |column: usize| {
            format!("{} holds text, so edges weigh 1 unless --weight names a column", quoted(&names[column]))
        };
        reading.warnings.extend(doubt.map(warning));
        Ok(Self { ends, weight, direction, attributes, reading })
    }

    pub fn confidence(survey: &Survey) -> Confidence {
        let holds_names = |column: usize| survey.holds_text(column) && !survey.holds_dates(column);
        TableKind::Edges.confidence(survey, || match survey.names().len() {
            2.. if Self::are_named(survey.names()) => Confidence::Likely,
            2.. if holds_names(0) && holds_names(1) => Confidence::Possible,
            _ => Confidence::No,
        })
    }

    /// Whether two of these headers name the ends of an edge.
    pub fn are_named(headers: &[impl AsRef<str>]) -> bool {
        named_ends(headers).is_some()
    }

    /// Whether one of Gephi's edge types is directed. None for any other word.
    pub fn is_directed(word: &str) -> Option<bool> {
        let is = |known: &str| word.eq_ignore_ascii_case(known);
        if is("directed") { Some(true) } else { (is("undirected") || is("mutual")).then_some(false) }
    }
}

fn named_ends(headers: &[impl AsRef<str>]) -> Option<[usize; 2]> {
    let keys: Vec<String> = headers.iter().map(|header| header_key(header.as_ref())).collect();
    let find = |wanted: &str| keys.iter().position(|key| key == wanted);
    END_KEYS.iter().find_map(|&[from, to]| Some([find(from)?, find(to)?]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ends_and_weight_are_guessed_unless_chosen() {
        let roles = |choices: &[&str]| {
            let roles = EdgeRoles::find(&Survey::of_text("fare,id,pays,gets,miles\n3,1,ann,bob,9\n", choices)).unwrap();
            (roles.ends, roles.weight)
        };
        assert_eq!(roles(&["source=pays", "target=gets"]), ([2, 3], Some(4)));
        assert_eq!(roles(&["source=gets", "target=pays", "weight=fare"]), ([3, 2], Some(0)));
    }
}
