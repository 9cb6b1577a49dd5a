#include "gst/glue/layer_blend.h"

#include <algorithm>
#include <array>
#include <vector>

#include "codec/vectorise.h"
#include "mesh2d/compositing.h"

namespace snhc {
namespace {

/// A component as a sum of a texel's Y', Cb, Cr and alpha.
using Weights = std::array<float, 4>;

std::array<Weights, 4> component_weights(const SampleFormat& format, bool rgb) {
  if (!rgb) return {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
  const float black = format.full_range ? 0 : kBlack.y;
  const float luma = format.full_range ? 1 : 255.0F / 219;
  const float chroma = format.full_range ? 2 : 255.0F / 112;
  const float red = chroma * (1 - format.red_weight);
  const float blue = chroma * (1 - format.blue_weight);
  const float green_weight = 1 - format.red_weight - format.blue_weight;
  const auto with = [&](float cb, float cr) {
    return Weights{luma, cb, cr, -(luma * black + cb * kBlack.cb + cr * kBlack.cr) / 255};
  };
  return {with(0, red),
          with(-blue * format.blue_weight / green_weight, -red * format.red_weight / green_weight),
          with(blue, 0),
          {0, 0, 0, 1}};
}

/// `samples` are `step` bytes apart.
SNHC_VECTORISED void blend_row(const Texel* texels, int count, Weights weights,
                               std::uint8_t* __restrict samples, std::ptrdiff_t step) {
  for (int x = 0; x < count; ++x) {
    const auto part = [texel = texels[x]](int shift) {
      return static_cast<float>(static_cast<int>((texel >> shift) & 255));
    };
    const float raised = 0.5F + weights[0] * part(0) + weights[1] * part(8) +
                         weights[2] * part(16) + weights[3] * part(24) +
                         static_cast<float>(samples[x * step]) * (1 - part(24) * (1.0F / 255));
    samples[x * step] = static_cast<std::uint8_t>(std::clamp(static_cast<int>(raised), 0, 255));
  }
}

/// The means of pairs across two rows, for a component of half the width.
SNHC_VECTORISED void halve_row(const Texel* upper, const Texel* lower, std::ptrdiff_t width,
                               Texel* __restrict out) {
  const auto mean = [](Texel a, Texel b) { return mix_texels(a, b, 128U); };
  for (std::ptrdiff_t x = 0; x < width / 2; ++x) {
    out[x] = mean(mean(upper[2 * x], upper[2 * x + 1]), mean(lower[2 * x], lower[2 * x + 1]));
  }
  if (width % 2 == 1) out[width / 2] = mean(upper[width - 1], lower[width - 1]);
}

void blend_layer(const Layer& layer, const SampleFormat& format, MappedFrame& frame) {
  const Box& box = layer.box;
  GstVideoFrame* video = frame.get();
  if (GST_VIDEO_FRAME_FORMAT(video) == GST_VIDEO_FORMAT_I420) {
    lay_over(layer.texels, box, frame.picture());
    return;
  }
  const GstVideoFormatInfo& info = *video->info.finfo;
  const auto weights = component_weights(format, GST_VIDEO_FORMAT_INFO_IS_RGB(&info));
  std::vector<Texel> halved(box.width);
  for (int y = 0; y < box.height; ++y) {
    for (guint component = 0; component < info.n_components; ++component) {
      const auto across = static_cast<int>(info.w_sub[component]);
      const auto down = static_cast<int>(info.h_sub[component]);
      if ((y & down) != 0) continue;
      const Texel* texels = layer.texels.row(y);
      if (across != 0) {
        halve_row(texels, layer.texels.row(std::min(y + down, box.height - 1)), box.width,
                  halved.data());
        texels = halved.data();
      }
      const std::ptrdiff_t step = info.pixel_stride[component];
      const std::ptrdiff_t stride = GST_VIDEO_FRAME_COMP_STRIDE(video, component);
      blend_row(texels, (box.width + across) >> across, weights.at(component),
                GST_VIDEO_FRAME_COMP_DATA(video, component) + ((box.top + y) >> down) * stride +
                    (box.left >> across) * step,
                step);
    }
  }
}

}  // namespace

BufferPtr overlaid_frame(const GstVideoInfo& video, BufferPtr input, const Layer* layer,
                         const SampleFormat& format) {
  BufferPtr buffer = plain_writable_frame(video, std::move(input));
  if (layer != nullptr && !layer->box.empty()) {
    MappedFrame frame(video, buffer.get(), GST_MAP_READWRITE);
    blend_layer(*layer, format, frame);
  }
  return buffer;
}

}  // namespace snhc
