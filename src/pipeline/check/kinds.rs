//! Whether each stage can handle the variables that it is given.

use crate::numeric::domain::Space;
use crate::pipeline::{Node, Pipeline, Variant};
use crate::stages::{Catalogue, Descriptor, Dimensions, Family, Kinds, Need};
use crate::text::error::{Error, Mistakes};
use crate::text::suggest::quoted_list;

/// Each stage, with the variables that it sees.
pub(super) fn with_dimensions<'a>(
    pipeline: &'a Pipeline,
    dimensions: &Dimensions,
) -> Vec<(&'a Node, Dimensions)> {
    let mut nodes = Vec::new();
    for node in &pipeline.0 {
        nodes.push((node, dimensions.clone()));
        for (place, branch) in node.branches.iter().enumerate() {
            let own = node.groups.get(place).map(|&group| dimensions.of_group(group, &node.groups).1);
            nodes.extend(with_dimensions(branch, own.as_ref().unwrap_or(dimensions)));
        }
    }
    nodes
}

/// False after a mistake.
pub(super) fn check(node: &Node, dimensions: &Dimensions, mistakes: &mut Mistakes) -> bool {
    let Some(space) = dimensions.space.as_deref() else { return true };
    let error = match node.family() {
        Family::Kinds => foreign_stage(node),
        _ => unhandled_kind(node, space),
    };
    error.map(|error| mistakes.push(error)).is_none()
}

fn foreign_stage(node: &Node) -> Option<Error> {
    let inner: Vec<&Node> = node.branches.iter().flat_map(Pipeline::nodes).collect();
    if inner.is_empty() {
        let error = Error::new("`kinds` keeps every variable of this problem, and so changes nothing");
        return Some(error.at(&node.span).help("give one of the problem's kinds a stage"));
    }
    let is_foreign = |it: &&Node| {
        use Family::{Mix, Parents, Partition, Repair, Switch};
        let is_local =
            it.family().breeds() || matches!(it.family(), Parents | Partition | Repair | Mix | Switch);
        let needs_all = it.descriptor.has(Need::WholeChild) || it.descriptor.has(Need::History);
        it.variant == Variant::Named && (!is_local || needs_all)
    };
    let foreign = inner.into_iter().find(is_foreign)?;
    let message = format!(
        "`{}` cannot stand in a branch of `kinds`, which sees only some variables",
        foreign.descriptor.title()
    );
    Some(Error::new(message).at(&foreign.span).help("move it out of the `kinds`"))
}

fn unhandled_kind(node: &Node, space: &Space) -> Option<Error> {
    let side = space.kinds().iter().position(|&side| !node.descriptor.kinds().covers(Kinds::of(side)))?;
    let (kind, catalogue) = (Kinds::of(space.kinds()[side]), Catalogue::default());
    let name = kind.names()[0];
    let able = |is_near: &dyn Fn(Family) -> bool| -> Vec<String> {
        catalogue
            .all()
            .filter(|it| is_near(it.family) && it.kinds().covers(kind))
            .map(Descriptor::title)
            .collect()
    };
    let mut others = able(&|family| family == node.family());
    if others.is_empty() {
        others = able(&Family::is_maker);
    }
    let message =
        format!("`{}` cannot handle {name}, such as `{}`", node.descriptor.title(), space.name_of(side));
    let combine = match Kinds::in_space(space).meets(node.descriptor.kinds()) {
        true => "; `kinds(...)` gives each kind of variable its own stages",
        false => "",
    };
    Some(Error::new(message).at(&node.span).help(format!("these can: {}{combine}", quoted_list(&others))))
}
