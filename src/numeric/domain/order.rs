//! Permutations as random keys (Bean, 1994): each item has a key in [0, 1], and the least comes first.

/// Writes the items, numbered from 0, by rising key. Equal keys go by their items' numbers.
///
/// O(n) for keys that [`write_order`] wrote, and O(n log n) for any others.
#[inline]
pub(crate) fn read_order(keys: &[f64], order: &mut [u32]) {
    arrange(keys, order, |item| item, |item| item);
}

/// Writes evenly spaced keys that [`read_order`] reads as `order`.
#[inline]
pub(crate) fn write_order(order: &[u32], keys: &mut [f64]) {
    let count = keys.len();
    for (position, &item) in order.iter().enumerate() {
        keys[item as usize] = key_at(position, count);
    }
}

#[inline(always)]
pub(super) fn key_at(position: usize, count: usize) -> f64 {
    (f64::from(position as u32) + 0.5) * (1.0 / count as f64)
}

/// [`read_order`], into slots that hold an item in any form.
#[inline]
pub(super) fn arrange<Slot: Copy + PartialEq>(
    keys: &[f64],
    slots: &mut [Slot],
    slot_of: impl Fn(u32) -> Slot,
    item_in: impl Fn(Slot) -> u32,
) {
    let count = keys.len() as u32;
    let vacant = slot_of(count);
    slots.fill(vacant);
    let has_a_slice_each = keys.iter().zip(0..).all(|(&key, item)| {
        let slice = ((key * f64::from(count)) as u32).min(count - 1);
        std::mem::replace(&mut slots[slice as usize], slot_of(item)) == vacant
    });
    if !has_a_slice_each {
        slots.iter_mut().zip(0..).for_each(|(slot, item)| *slot = slot_of(item));
        // Numbers from zero up are in the order of their bits.
        slots.sort_unstable_by_key(|&slot| ((keys[item_in(slot) as usize] + 0.0).to_bits(), item_in(slot)));
    }
}
