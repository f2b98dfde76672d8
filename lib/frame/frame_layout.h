// Where a frame's training, data and pilots lie. The receiver's stages know no more of a version
// than this.
#pragma once

#include "dsp/dual_samples.h"

namespace gr::pmod3d {

/// Training comes first, and then runs of data that each end in a pilot. The last run may be short.
/// Positions count symbols from the first of the preamble.
struct frame_layout {
    /// The preamble and the header, which are both known once the header is read.
    size_t training_symbols = 0;
    /// A whole run: its data and its pilot.
    size_t pilot_spacing = 0;
    size_t data_symbols = 0;

    size_t pilots() const { return (data_symbols + pilot_spacing - 2) / (pilot_spacing - 1); }
    size_t payload_symbols() const { return data_symbols + pilots(); }
    size_t symbols() const { return training_symbols + payload_symbols(); }

    size_t data_position(size_t index) const {
        return training_symbols + index + index / (pilot_spacing - 1);
    }

    /// Calls visit(position) for each training symbol and pilot from `first` to before `end`.
    template <class Visitor>
    void for_each_reference(size_t first, size_t end, Visitor visit) const {
        for (size_t n = first; n < std::min(end, training_symbols); ++n)
            visit(n);
        const size_t last = symbols() - 1;
        const size_t runs_passed = (first - std::min(first, training_symbols)) / pilot_spacing;
        const size_t first_pilot = training_symbols + (runs_passed + 1) * pilot_spacing - 1;
        for (size_t n = first_pilot; n < std::min(end, last); n += pilot_spacing)
            visit(n);
        if (first <= last && last < end)
            visit(last);
    }

    /// Calls visit(position, count) for each run of data from `first` to before `end`.
    template <class Visitor>
    void for_each_data_run(size_t first, size_t end, Visitor visit) const {
        first = std::max(first, training_symbols);
        end = std::min(end, symbols() - 1);
        size_t pilot = first + pilot_spacing - 1 - (first - training_symbols) % pilot_spacing;
        for (; first < end; first = pilot + 1, pilot += pilot_spacing)
            visit(first, std::min(pilot, end) - first);
    }
};

/// Writes the pilots into a frame of layout.symbols() symbols.
void place_pilots(const frame_layout& layout, dual_samples& frame);

/// Of `count` symbols, the first of which has position `first`, copies the data to the start of
/// `data`. Returns how many those are.
size_t copy_data(const frame_layout& layout, dual_view symbols, size_t first, size_t count,
                 dual_samples& data);

} // namespace gr::pmod3d
