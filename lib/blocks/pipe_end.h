// One end of a pipe whose other end may come and go.
#pragma once

#include <cstddef>
#include <string>
#include <variant>

namespace gr::pmod3d {

/// An open descriptor, or the path of a named pipe.
using pipe_name = std::variant<int, std::string>;

/// No call waits for more than 50 ms. Those that fail throw std::system_error.
class pipe_end {
public:
    /// `access` is O_RDONLY or O_WRONLY.
    pipe_end(pipe_name name, int access);
    pipe_end(const pipe_end&) = delete;
    pipe_end& operator=(const pipe_end&) = delete;
    ~pipe_end() { close(); }

    /// Only a named pipe can get a new partner. It is then opened again.
    bool is_named() const { return std::holds_alternative<std::string>(d_name); }

    static constexpr std::ptrdiff_t no_partner = -1;
    /// Both return how many bytes have gone through, or no_partner.
    std::ptrdiff_t read(char* bytes, size_t count);
    std::ptrdiff_t write(const char* bytes, size_t count);

private:
    bool open();
    void close();
    bool times_out(short event) const;

    pipe_name d_name;
    int d_access, d_descriptor = -1;
};

} // namespace gr::pmod3d
