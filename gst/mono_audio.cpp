#include "gst/mono_audio.h"

#include <cfenv>
#include <cstdint>

#include "gst/glue/pointers.h"

namespace snhc {
namespace {

/// Adds a plane's channels to `mono`. GStreamer unpacks the format to `Sample`.
template <typename Sample>
void mix_plane(const GstAudioFormatInfo& format, const std::uint8_t* plane, std::size_t channels,
               double gain, std::vector<float>& mono) {
  std::vector<Sample> samples(mono.size() * channels);
  // For floats, ORC sets the thread to flush tiny numbers to zero, and leaves it so.
  std::fenv_t settings;
  std::fegetenv(&settings);
  format.unpack_func(&format, GST_AUDIO_PACK_FLAG_TRUNCATE_RANGE, samples.data(), plane,
                     static_cast<int>(samples.size()));
  std::fesetenv(&settings);
  for (std::size_t i = 0; i < mono.size(); ++i) {
    double sum = 0;
    for (std::size_t channel = 0; channel < channels; ++channel) {
      sum += samples[i * channels + channel];
    }
    mono[i] += static_cast<float>(sum * gain);
  }
}

}  // namespace

GstAudioInfo audio_info_of(const GstCaps* caps) {
  GstAudioInfo info;
  if (!gst_audio_info_from_caps(&info, caps)) throw DataError("the caps are not raw audio's");
  return info;
}

std::vector<float> mono_samples(const GstAudioInfo& info, GstBuffer* buffer) {
  const MappedBuffer mapped(buffer);
  const ByteSpan bytes = mapped.bytes();
  const bool planar = info.layout == GST_AUDIO_LAYOUT_NON_INTERLEAVED;
  const GstAudioMeta* meta = planar ? gst_buffer_get_audio_meta(buffer) : nullptr;
  if (!meta && bytes.size() % info.bpf != 0) {
    throw DataError("an audio buffer ends inside a sample; rawaudioparse cuts raw files rightly");
  }
  std::vector<float> mono(meta ? meta->samples : bytes.size() / info.bpf);
  if (mono.empty()) return mono;
  const std::size_t planes = planar ? info.channels : 1;
  const std::size_t plane_size = mono.size() * info.bpf / planes;
  for (std::size_t plane = 0; plane < planes; ++plane) {
    const bool described = !meta || meta->info.channels == info.channels;
    const std::size_t offset = meta && described ? meta->offsets[plane] : plane * plane_size;
    if (!described || offset + plane_size > bytes.size()) {
      throw DataError("an audio buffer does not match its caps");
    }
    const std::size_t channels = info.channels / planes;
    const double gain = 1.0 / info.channels;
    if (GST_AUDIO_INFO_IS_FLOAT(&info)) {
      mix_plane<double>(*info.finfo, &bytes[offset], channels, gain, mono);
    } else {
      mix_plane<std::int32_t>(*info.finfo, &bytes[offset], channels, gain * 0x1p-31, mono);
    }
  }
  return mono;
}

}  // namespace snhc
