#pragma once

#include <functional>
#include <optional>

#include "tools/media/pipeline.h"

namespace snhc {

constexpr auto kBuffersAndEvents =
    static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM);

/// The `format` of faptextdec and faptextenc that the file's extension asks for, or nothing.
std::optional<std::string> text_format_of(const Path& file);

/// Whether the file's extension is that of timed phonemes.
bool is_pho_file(const Path& file);
/// Adds fapphodec and its source, and returns its end.
GstElement* add_pho_reader(Pipeline& pipeline, const Path& file, const Properties& properties = {});

/// Adds a reader of FAPs in text, for a file that has a text_format_of(), and returns its end.
GstElement* add_text_reader(Pipeline& pipeline, const Path& file, Properties properties = {});

/// Adds a reader of `file`, which calls `on_track` with each track's pad and number before its data
/// flows. The numbers are the same every time.
void add_demuxer(Pipeline& pipeline, const Path& file,
                 const std::function<void(GstPad*, int)>& on_track);

}  // namespace snhc
