// The symbols of a frame that the receiver knows, and can measure the channel against.
#pragma once

#include "frame/frame_layout.h"

namespace gr::pmod3d {

struct references {
    frame_layout layout;
    /// The whole frame. Its data counts only if `decided`.
    dual_view symbols{nullptr, nullptr};
    bool decided = false;

    /// Whether every symbol before `end` is known.
    bool are_unbroken_until(size_t end) const { return decided || end <= layout.training_symbols; }

    /// Calls visit(position) for each known symbol from `first` to before `end`.
    template <class Visitor>
    void for_each(size_t first, size_t end, Visitor visit) const {
        if (!decided)
            return layout.for_each_reference(first, end, visit);
        for (size_t n = first; n < end; ++n)
            visit(n);
    }
};

} // namespace gr::pmod3d
