#include "frame/stream_segment.h"

#include "fec/scrambling.h"

namespace gr::pmod3d {
namespace {

/// The number of starting points in the scrambling sequence. It is prime, so that frames of any
/// length start at many different points. Their pilots then differ, which reveals an inter-channel
/// delay of a whole number of frames.
constexpr size_t starting_places = 65521;

/// Returns the segment's scrambling phasors. Element n multiplies payload symbol n.
const cfloat* scrambling_phasors(const stream_segment& segment) {
    static const std::vector<cfloat> sequence = [] {
        const cfloat powers_of_j[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
        const uint8_t* bits = scrambling_bits();
        // Twice the most data symbols leaves ample room for the pilots.
        std::vector<cfloat> made(starting_places + 2 * stream_segment::most_symbols);
        for (size_t n = 0; n < made.size(); ++n)
            made[n] = powers_of_j[2 * bits[2 * n] + bits[2 * n + 1]];
        return made;
    }();
    return &sequence[segment.index / stream_segment::alignment % starting_places];
}

} // namespace

void write_segment_pilots(const stream_segment& segment, const frame_layout& layout,
                          dual_samples& frame) {
    const cfloat* phasors = scrambling_phasors(segment);
    frame.resize(layout.symbols());
    place_pilots(layout, frame);
    layout.for_each_reference(layout.training_symbols, frame.size(), [&](size_t position) {
        const cfloat phasor = phasors[position - layout.training_symbols];
        frame.h[position] = times(frame.h[position], phasor);
        frame.v[position] = times(frame.v[position], phasor);
    });
}

void write_segment(const stream_segment& segment, const frame_layout& layout, dual_view data,
                   dual_samples& frame) {
    write_segment_pilots(segment, layout, frame);
    const cfloat* phasors = scrambling_phasors(segment);
    for (int branch = 0; branch < branches; ++branch) {
        const cfloat* from = data.branch(branch);
        cfloat* to = frame.branch(branch).data();
        layout.for_each_data_run(0, frame.size(), [&](size_t position, size_t count) {
            for (size_t n = position; n < position + count; ++n)
                to[n] = times(*from++, phasors[n - layout.training_symbols]);
        });
    }
}

dual_samples read_segment(const stream_segment& segment, const frame_layout& layout,
                          dual_view frame) {
    const cfloat* phasors = scrambling_phasors(segment);
    dual_samples data;
    data.resize(segment.count);
    for (int branch = 0; branch < branches; ++branch) {
        const cfloat* from = frame.branch(branch);
        cfloat* to = data.branch(branch).data();
        layout.for_each_data_run(0, layout.symbols(), [&](size_t position, size_t count) {
            for (size_t n = position; n < position + count; ++n)
                *to++ = times(from[n], std::conj(phasors[n - layout.training_symbols]));
        });
    }
    return data;
}

} // namespace gr::pmod3d
