// The tables in data/, which the build embeds in the library.
#pragma once

#include <string>
#include <vector>

namespace gr::pmod3d {

/// Returns the text of data/<name>.csv, or null if there is no such table.
const char* shipped_text(const std::string& name);

/// Returns the rows of data/<name>.csv whose first cells equal `key`, without those cells.
std::vector<std::vector<double>> shipped_rows(const std::string& name,
                                              const std::vector<double>& key);

} // namespace gr::pmod3d
