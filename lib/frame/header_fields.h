// Converts a frame's format to the 32-bit words of its header, and back.
#pragma once

#include "frame/frame_format.h"
#include "frame/header.h"

#include <optional>

namespace gr::pmod3d {

header_words words_of(const frame_format& format);

/// Returns whether the words read so far announce a further word.
bool is_continued(const header_words& words);

/// Returns nothing for an unknown version or extension, or for field values that the version does
/// not allow. A custom format is returned with its fingerprint, but without its points.
std::optional<frame_format> format_of(const header_words& words);

} // namespace gr::pmod3d
