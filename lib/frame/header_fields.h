// A frame's format as the 32-bit words of its header, and back.
#pragma once

#include "frame/frame_format.h"
#include "frame/header.h"

#include <optional>

namespace gr::pmod3d {

header_words words_of(const frame_format& format);

/// Whether the words so far announce another.
bool is_continued(const header_words& words);

/// Nothing for an unknown version or extension, or for fields that the version does not allow.
/// A custom format comes without its points.
std::optional<frame_format> format_of(const header_words& words);

} // namespace gr::pmod3d
