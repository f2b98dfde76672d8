// The "references" of a frame are the symbols whose transmitted values the receiver knows, so that
// it can estimate the channel from them. They are the training (preamble and header) and the
// pilots. Once the receiver has decisions on the data, every symbol is a reference.
#pragma once

#include "frame/frame_layout.h"

namespace gr::pmod3d {

struct references {
    frame_layout layout;
    /// The transmitted symbols of the whole frame. The data symbols are valid only if `decided` is
    /// true.
    dual_view symbols{nullptr, nullptr};
    bool decided = false;

    /// Returns whether every symbol before index `end` is a reference.
    bool are_unbroken_until(size_t end) const { return decided || end <= layout.training_symbols; }

    /// Calls visit(position) for the index of each reference from `first` up to, but not including,
    /// `end`.
    template <class Visitor>
    void for_each(size_t first, size_t end, Visitor visit) const {
        if (!decided)
            return layout.for_each_reference(first, end, visit);
        for (size_t n = first; n < end; ++n)
            visit(n);
    }
};

} // namespace gr::pmod3d
