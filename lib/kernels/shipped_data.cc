#include "kernels/shipped_data.h"

#include <algorithm>
#include <locale>
#include <sstream>

namespace gr::pmod3d {

std::vector<std::vector<double>> shipped_rows(const std::string& name,
                                              const std::vector<double>& key) {
    const char* text = shipped_text(name);
    std::istringstream lines(text ? text : "");
    std::vector<std::vector<double>> rows;
    std::string line;
    std::getline(lines, line); // column names
    while (std::getline(lines, line)) {
        std::replace(line.begin(), line.end(), ',', ' ');
        std::istringstream fields(line);
        fields.imbue(std::locale::classic());
        double value = 0;
        if (!std::all_of(key.begin(), key.end(),
                         [&](double wanted) { return fields >> value && value == wanted; }))
            continue;
        rows.emplace_back();
        while (fields >> value)
            rows.back().push_back(value);
    }
    return rows;
}

} // namespace gr::pmod3d
