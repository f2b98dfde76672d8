// The positions of a frame's training, data and pilot symbols. The receiver's stages depend on the
// frame version only through this layout.
#pragma once

#include "dsp/dual_samples.h"

namespace gr::pmod3d {

/// The training comes first. Runs of data follow, each of which ends in a pilot. The last run may
/// be short. Positions are in symbols, counted from the first symbol of the preamble.
struct frame_layout {
    /// The length of the preamble and the header. Both are known symbols once the header is read.
    size_t training_symbols = 0;
    /// The length of a full run in symbols, including its pilot.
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

/// Copies the data symbols among `count` consecutive `symbols` to the start of `data`. `first` is
/// the position of the first of `symbols` in the frame. Returns the number of symbols copied.
size_t copy_data(const frame_layout& layout, dual_view symbols, size_t first, size_t count,
                 dual_samples& data);

} // namespace gr::pmod3d
