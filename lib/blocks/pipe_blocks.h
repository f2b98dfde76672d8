// A radio made of two pipes of interleaved cf32. Python would spend a sixth of a core on waking up.
#pragma once

#include "blocks/pipe_end.h"

#include <gnuradio/sync_block.h>

#include <atomic>
#include <chrono>
#include <mutex>

namespace gr::pmod3d {

class pipe_block : public gr::sync_block {
public:
    bool has_ended() const { return d_has_ended; }
    /// Why, or empty.
    std::string error() const;

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) final;

protected:
    pipe_block(const std::string& name, pipe_name pipe, int access);

    virtual int transfer(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) = 0;

    pipe_end d_pipe;
    std::vector<gr_complex> d_pairs;

private:
    std::atomic<bool> d_has_ended = false;
    mutable std::mutex d_mutex;
    std::string d_error;
};

/// It ends with a descriptor's input. A named pipe's next writer is waited for.
class pipe_source : public pipe_block {
public:
    explicit pipe_source(pipe_name pipe);

private:
    int transfer(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

    /// Of a pair that has come in part, at the start of d_pairs.
    size_t d_held_bytes = 0;
};

/// Writes in real time. As from an antenna, what a named pipe has no reader for is lost.
class paced_pipe_sink : public pipe_block {
public:
    paced_pipe_sink(pipe_name pipe, double sample_rate);

private:
    int transfer(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override;

    double d_sample_rate;
    std::chrono::steady_clock::time_point d_due;
};

} // namespace gr::pmod3d
