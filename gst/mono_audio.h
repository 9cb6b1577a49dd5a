#pragma once

#include <gst/audio/audio.h>

#include <vector>

/// The raw audio that mono_samples() reads.
#define SNHC_RAW_AUDIO_CAPS                                                           \
  "audio/x-raw, format = (string) " GST_AUDIO_FORMATS_ALL                             \
  ", rate = (int) [ 8000, 384000 ], channels = (int) [ 1, 64 ], layout = (string) { " \
  "interleaved, non-interleaved }"

namespace snhc {

/// Throws DataError unless the caps are those of raw audio.
GstAudioInfo audio_info_of(const GstCaps* caps);

/// The mean of the channels, with 1 as full scale. Throws DataError unless the buffer holds whole
/// samples of each.
std::vector<float> mono_samples(const GstAudioInfo& info, GstBuffer* buffer);

}  // namespace snhc
