//! Shrinks a conflicting set of constraints, given a way to test a subset.

/// A subset of `items`, in their order, that still `conflicts`. The whole must conflict.
///
/// No member can be left out of the result, unless the tested subsets add up to more than `budget` items first.
pub fn minimise<T: Copy>(mut items: Vec<T>, mut budget: usize, mut conflicts: impl FnMut(&[T]) -> bool) -> Vec<T> {
    let mut chunk = items.len().div_ceil(2).max(1);
    let mut rest = Vec::new();
    loop {
        let mut start = 0;
        while start < items.len() && items.len() > 1 {
            let Some(left) = budget.checked_sub(items.len()) else { return items };
            budget = left;
            rest.clear();
            rest.extend_from_slice(&items[..start]);
            rest.extend_from_slice(&items[(start + chunk).min(items.len())..]);
            if !rest.is_empty() && conflicts(&rest) {
                std::mem::swap(&mut items, &mut rest);
            } else {
                start += chunk;
            }
        }
        if chunk == 1 {
            return items;
        }
        chunk = chunk.div_ceil(2);
    }
}
