#include "blocks/pipe_end.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <system_error>
#include <utility>

namespace gr::pmod3d {
namespace {

constexpr int patience_ms = 50;

[[noreturn]] void fail(const char* doing) {
    throw std::system_error(errno, std::generic_category(), doing);
}

} // namespace

pipe_end::pipe_end(pipe_name name, int access) : d_name(std::move(name)), d_access(access) {}

bool pipe_end::open() {
    if (d_descriptor >= 0)
        return true;
    d_descriptor = is_named() ? ::open(std::get<std::string>(d_name).c_str(), d_access | O_NONBLOCK)
                              : dup(std::get<int>(d_name));
    if (d_descriptor < 0 && errno == ENXIO) // nobody reads
        return false;
    if (d_descriptor < 0)
        fail("cannot open the pipe");
#ifdef F_SETPIPE_SZ
    // Linux's own 64 kB last 4 ms at a million samples a second.
    constexpr int capacity = 1 << 20;
    fcntl(d_descriptor, F_SETPIPE_SZ, capacity);
#endif
    return true;
}

void pipe_end::close() {
    if (d_descriptor >= 0)
        ::close(std::exchange(d_descriptor, -1));
}

bool pipe_end::times_out(short event) const {
    pollfd watched{d_descriptor, event, 0};
    return poll(&watched, 1, patience_ms) <= 0;
}

std::ptrdiff_t pipe_end::read(char* bytes, size_t count) {
    if (!open() || times_out(POLLIN))
        return 0;
    const std::ptrdiff_t done = ::read(d_descriptor, bytes, count);
    if (done < 0 && errno != EAGAIN && errno != EINTR)
        fail("cannot read the input");
    if (done != 0)
        return std::max<std::ptrdiff_t>(done, 0);
    close();
    return no_partner;
}

std::ptrdiff_t pipe_end::write(const char* bytes, size_t count) {
    if (!open())
        return no_partner;
    if (times_out(POLLOUT))
        return 0;
    // An inherited descriptor must stay blocking, as other programs share that setting. A pipe that
    // is ready takes PIPE_BUF bytes without blocking.
    const size_t size = is_named() ? count : std::min<size_t>(count, PIPE_BUF);
    const std::ptrdiff_t done = ::write(d_descriptor, bytes, size);
    if (done >= 0 || errno == EAGAIN || errno == EINTR)
        return std::max<std::ptrdiff_t>(done, 0);
    if (errno != EPIPE || !is_named())
        fail("cannot write the output");
    close();
    return no_partner;
}

} // namespace gr::pmod3d
