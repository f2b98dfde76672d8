// A problem is something wrong with a reception that the receiver cannot correct.
#pragma once

#include <cstdio>
#include <string>
#include <vector>

namespace gr::pmod3d {

struct problem {
    /// Identifies the problem. It stays the same when the numbers in the sentence change.
    std::string kind;
    /// The text for the user. Argument names are in backticks, and the commands replace them by
    /// their options.
    std::string sentence;
};

using problem_list = std::vector<problem>;

/// Formats a problem as printf does. The format string `pattern` becomes the problem's kind.
template <class... Values>
problem worded(const std::string& pattern, Values... values) {
    std::string sentence(std::snprintf(nullptr, 0, pattern.c_str(), values...), ' ');
    std::snprintf(sentence.data(), sentence.size() + 1, pattern.c_str(), values...);
    return {pattern, sentence};
}

inline problem worded(const std::string& sentence) { return {sentence, sentence}; }

inline void append(problem_list& to, const problem_list& more) {
    to.insert(to.end(), more.begin(), more.end());
}

inline std::vector<std::string> sentences(const problem_list& problems) {
    std::vector<std::string> all;
    all.reserve(problems.size());
    for (const problem& each : problems)
        all.push_back(each.sentence);
    return all;
}

} // namespace gr::pmod3d
