#pragma once

#include <optional>

#include "gst/glue/caps.h"
#include "gst/glue/element_info.h"
#include "gst/glue/picture_property.h"
#include "gst/glue/render_filter.h"
#include "mesh2d/mesh_buffer.h"
#include "mesh2d/mesh_renderer.h"

namespace snhc {

/// Draws video/x-mesh2d buffers, for mesh2drender and for mesh2ddec when it gives video.
class MeshRenderFilter : public RenderFilter {
 public:
  static Properties properties() {
    return {g_param_spec_string("texture", "Texture",
                                "A picture file to show in place of the object's own texture",
                                nullptr, kSetAnyTime),
            g_param_spec_uint("background", "Background",
                              "The colour behind the object, as 0xAARRGGBB; the alpha counts only "
                              "if the output has alpha",
                              0, G_MAXUINT32, 0, kSetAnyTime),
            g_param_spec_boolean("wireframe", "Wireframe", "Draw the mesh's edges too", FALSE,
                                 kSetAnyTime)};
  }

  explicit MeshRenderFilter(GstElement* element)
      : RenderFilter(element), texture_(element, "texture") {}

 private:
  void start_track(TrackInfo& given) override {
    if (const auto& picture = texture_.get(); picture && given.width == 0) {
      given.width = picture->width();
      given.height = picture->height();
    }
  }

  void advance(GstBuffer* buffer) override {
    TrackInfo pictures = track();
    pictures.frame_rate = drawn_.frame_rate;
    if (!renderer_ || pictures != drawn_) {
      renderer_.emplace(pictures.width, pictures.height, sample_format());
      drawn_ = pictures;
    }
    renderer_->advance(reader_.read(MappedBuffer(buffer).bytes()));
  }

  void draw(const PictureSpan& picture) override {
    const auto byte = [argb = property<guint>("background")](int shift) {
      return static_cast<std::uint8_t>(argb >> shift);
    };
    renderer_->replace_texture(texture_.get());
    renderer_->draw(picture,
                    {.background = {byte(16), byte(8), byte(0), byte(24)},
                     .wireframe = property<gboolean>("wireframe") != FALSE,
                     .progress = progress()},
                    alpha());
  }

  [[nodiscard]] bool draws_between_frames() const override { return true; }
  [[nodiscard]] bool draws_alpha() const override { return true; }

  PictureProperty texture_;
  MeshBufferReader reader_;
  TrackInfo drawn_;  ///< what the renderer was made for
  std::optional<MeshRenderer> renderer_;
};

}  // namespace snhc
