//! The plain path, one pixel at a time. It defines the result that every other path must give.

use super::{ALPHA, Converter, DEPTH, STENCIL, Values, slot, values_of};
use crate::Channel;
use crate::number::mask;
use crate::packing::Field;
use crate::transfer::saturate;

impl Converter<'_> {
    pub(super) fn run_reference(&self, source: &[u8], target: &mut [u8]) {
        for (source, target) in
            source.chunks_exact(self.from.size()).zip(target.chunks_exact_mut(self.to.size()))
        {
            let kept =
                if self.to.partial { self.to.load(target) & !self.to.used_bits() } else { 0 };
            self.to.store(kept | self.convert_pixel(source), target);
        }
    }

    fn convert_pixel(&self, source: &[u8]) -> u128 {
        let (fields, word) = (self.to.fields(), self.from.load(source));
        let values = self.transferred(values_of(&self.from, source));
        let encoded = self.to.encode(std::array::from_fn(|index| {
            fields.get(index).map_or(0.0, |&field| self.finished(field, &values))
        }));
        if self.to.shared_exponent {
            return if self.copies_shared_exponent() { word } else { encoded };
        }
        fields.iter().fold(encoded, |encoded, &field| match self.verbatim(field) {
            Some(source) => {
                encoded & !field.place(mask(field.bits)) | field.place(source.extract(word))
            }
            None => encoded,
        })
    }

    fn transferred(&self, mut values: Values) -> Values {
        let (transfer, alpha) = (self.transfer, values[ALPHA]);
        for (component, value) in values[..=ALPHA].iter_mut().enumerate() {
            if self.from.has(Channel::Index) {
                *value = transfer.color_of_index(component, *value);
                continue;
            }
            if self.premultiplies() && component != ALPHA {
                *value *= alpha;
            }
            if self.transfers_color() {
                *value = transfer.scaled(component, *value);
                if transfer.map_color {
                    *value = transfer.mapped(component, *value);
                }
            }
        }
        if transfer.alters_depth() {
            values[DEPTH] = transfer.depth(values[DEPTH]);
        }
        if transfer.alters_stencil() {
            values[STENCIL] = transfer.stencil(values[STENCIL]);
        }
        values
    }

    fn finished(&self, field: Field, values: &Values) -> f64 {
        let value = if self.sums(field) {
            values[0] + values[1] + values[2]
        } else {
            values[slot(field.channel)]
        };
        if self.clamps(field) { saturate(value) } else { value }
    }
}
