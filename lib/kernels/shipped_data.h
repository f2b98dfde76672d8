// The tables in data/, which the build embeds in the library.
#pragma once

#include <string>
#include <vector>

namespace gr::pmod3d {

/// The text of data/<name>.csv, or null.
const char* shipped_text(const std::string& name);

/// The rows of data/<name>.csv that start with `key`, less those columns.
std::vector<std::vector<double>> shipped_rows(const std::string& name,
                                              const std::vector<double>& key);

} // namespace gr::pmod3d
