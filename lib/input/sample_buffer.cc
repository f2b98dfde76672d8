#include "input/sample_buffer.h"

#include <utility>

namespace gr::pmod3d {
namespace {

/// Limits on the spare room, in samples. With this much room, most samples of a good signal are
/// released before they would have to be moved.
constexpr size_t least_ample_room = 1 << 17, most_ample_room = 1 << 19;

template <class Memory>
bool is_free_for(const Memory& memory, size_t size) {
    // Unlike a plain use_count(), copying the pointer synchronizes with the other threads that have
    // released it.
    return memory && memory->size() >= size && Memory(memory).use_count() == 2;
}

} // namespace

void sample_buffer::restart(int64_t first) {
    d_first = first;
    d_begin = first - lead_in;
    d_end = d_begin;
    for (store& its : d_stores) {
        its.first = d_begin;
        make_room(its, lead_in);
        std::fill_n(its.at(d_begin), lead_in, cfloat());
    }
    commit(lead_in);
}

cfloat* sample_buffer::room(int branch, size_t count) {
    store& its = d_stores[branch];
    if (size_t(d_end - its.first) + count > its.samples->size())
        make_room(its, count);
    return its.at(d_end);
}

void sample_buffer::make_room(store& its, size_t count) const {
    const auto kept = size_t(d_end - d_begin);
    const auto so_far = size_t(d_end - d_first + lead_in);
    // Leaving room for as many samples as are kept means that each sample is moved at most once.
    const size_t ample = std::clamp(2 * kept, least_ample_room, most_ample_room);
    const size_t size = kept + count + std::max(kept, std::min(so_far, ample));
    const cfloat* from = kept > 0 ? its.at(d_begin) : nullptr;
    if (!is_free_for(its.samples, size)) {
        if (!is_free_for(its.spare, size))
            its.spare = std::make_shared<std::vector<cfloat>>(size + size / 16);
        std::swap(its.samples, its.spare);
    }
    std::copy_n(from, kept, its.samples->data());
    its.first = d_begin;
}

sample_window sample_buffer::window() const {
    return {{d_stores[0].at(d_begin), d_stores[1].at(d_begin)}, d_begin, d_end};
}

} // namespace gr::pmod3d
