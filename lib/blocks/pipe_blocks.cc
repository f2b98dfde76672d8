#include "blocks/pipe_blocks.h"

#include "blocks/stream_support.h"
#include "dsp/copies.h"

#include <boost/thread/thread.hpp>

#include <fcntl.h>

#include <cmath>
#include <cstring>
#include <system_error>
#include <thread>

namespace gr::pmod3d {
namespace {

constexpr size_t pair_bytes = 2 * sizeof(cfloat);
constexpr double piece_seconds = 0.004;
/// A sink that has fallen further behind the clock does not hurry to catch up.
constexpr std::chrono::milliseconds most_lateness(50);

bool is_stopped() { return boost::this_thread::interruption_requested(); }

io_signature::sptr ports_if(bool has_them) {
    return has_them ? complex_ports(2) : io_signature::make(0, 0, 0);
}

} // namespace

pipe_block::pipe_block(const std::string& name, pipe_name pipe, int access)
    : gr::sync_block(name, ports_if(access == O_WRONLY), ports_if(access == O_RDONLY)),
      d_pipe(std::move(pipe), access) {}

std::string pipe_block::error() const {
    const std::lock_guard lock(d_mutex);
    return d_error;
}

int pipe_block::work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) {
    int done = WORK_DONE;
    try {
        done = transfer(count, in, out);
    } catch (const std::system_error& error) {
        const std::lock_guard lock(d_mutex);
        d_error = error.what();
    }
    d_has_ended = done == WORK_DONE;
    return done;
}

pipe_source::pipe_source(pipe_name pipe) : pipe_block("pipe_source", std::move(pipe), O_RDONLY) {}

int pipe_source::transfer(int count, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) {
    d_pairs.resize(std::max(d_pairs.size(), 2 * size_t(count)));
    auto* bytes = reinterpret_cast<char*>(d_pairs.data());
    // After a call that gave nothing, the scheduler would sleep for a quarter of a second.
    while (d_held_bytes < pair_bytes && !is_stopped()) {
        const auto done = d_pipe.read(bytes + d_held_bytes, count * pair_bytes - d_held_bytes);
        if (done == pipe_end::no_partner && !d_pipe.is_named())
            return WORK_DONE;
        d_held_bytes = done == pipe_end::no_partner ? 0 : d_held_bytes + done;
    }
    const size_t whole = d_held_bytes / pair_bytes;
    deinterleave(d_pairs.data(), whole, static_cast<cfloat*>(out[0]), static_cast<cfloat*>(out[1]));
    d_held_bytes %= pair_bytes;
    std::memmove(bytes, bytes + whole * pair_bytes, d_held_bytes);
    return int(whole);
}

paced_pipe_sink::paced_pipe_sink(pipe_name pipe, double sample_rate)
    : pipe_block("paced_pipe_sink", std::move(pipe), O_WRONLY), d_sample_rate(sample_rate) {}

int paced_pipe_sink::transfer(int count, gr_vector_const_void_star& in,
                              gr_vector_void_star& /*out*/) {
    using clock = std::chrono::steady_clock;
    count = std::min(count, int(std::ceil(piece_seconds * d_sample_rate)));
    d_pairs.resize(2 * size_t(count));
    interleave(dual_input(in).h, dual_input(in).v, count, d_pairs.data());
    std::this_thread::sleep_until(d_due);
    const auto* bytes = reinterpret_cast<const char*>(d_pairs.data());
    for (size_t written = 0; written < count * pair_bytes && !is_stopped();) {
        const auto done = d_pipe.write(bytes + written, count * pair_bytes - written);
        if (done == pipe_end::no_partner)
            break;
        written += done;
    }
    const std::chrono::duration<double> length(count / d_sample_rate);
    d_due = std::max(d_due, clock::now() - most_lateness) +
            std::chrono::duration_cast<clock::duration>(length);
    return count;
}

} // namespace gr::pmod3d
