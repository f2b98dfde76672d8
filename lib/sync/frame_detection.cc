#include "sync/frame_detection.h"

namespace gr::pmod3d {
namespace {

/// The number of samples before a candidate that the search and the acquisition read.
constexpr int64_t lead = 64;
constexpr int64_t block_samples = lead + acquisition::samples_needed;

class branch_reader {
public:
    branch_reader() { d_samples.resize(block_samples); }

    std::optional<detection> read(const cfloat* from, int64_t first,
                                  const preamble_candidate& candidate) {
        std::copy_n(from, block_samples, d_samples.h.begin());
        if (const std::optional<detection> plain = lock_on(first, candidate))
            return plain;
        for (cfloat& sample : d_samples.h)
            sample = std::conj(sample);
        const std::optional<detection> swapped =
            lock_on(first, {candidate.position, -candidate.frequency});
        if (!swapped)
            return std::nullopt;
        return detection{{swapped->lock.start, -swapped->lock.frequency}, true, swapped->word};
    }

private:
    std::optional<detection> lock_on(int64_t first, const preamble_candidate& candidate) {
        const sample_window window{d_samples, first, first + block_samples};
        std::optional<frame_lock> lock = d_acquisition.confirm_widely(window, candidate);
        if (!lock)
            return std::nullopt;
        const std::optional<uint32_t> word = d_acquisition.read_header(window, *lock);
        if (!word)
            return std::nullopt;
        return detection{*lock, false, *word};
    }

    /// The branch under test is copied into H, and V stays zero.
    dual_samples d_samples;
    acquisition d_acquisition;
};

} // namespace

std::vector<detection> detect_frames(const sample_window& window, int branch, size_t most) {
    // A candidate costs ten times as much here as in the frame synchronizer, so fewer false alarms
    // are allowed.
    constexpr int64_t false_alarm_spacing = 1 << 16;
    const cfloat* samples = window.samples.branch(branch);
    const sample_window alone{{samples, nullptr}, window.begin, window.end};
    std::vector<detection> found;
    branch_reader reader;
    int64_t next = window.begin + lead;
    candidate_threshold threshold(false_alarm_spacing);
    empty_spans searched;
    while (found.size() < most) {
        const std::optional<preamble_candidate> candidate =
            search_preamble(alone, next, threshold, searched);
        if (!candidate || candidate->position + acquisition::samples_needed > window.end)
            break;
        const int64_t first = candidate->position - lead;
        if (const auto seen = reader.read(samples + (first - window.begin), first, *candidate)) {
            found.push_back(*seen);
            next = int64_t(seen->lock.start) + 2 * int64_t(opening_symbols);
            threshold.reset();
        } else {
            threshold.note_false_alarm(candidate->position);
        }
    }
    return found;
}

} // namespace gr::pmod3d
