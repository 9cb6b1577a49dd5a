#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "tools/cli/output_file.h"
#include "tools/media/media.h"
#include "tools/media/pipeline.h"

namespace snhc {

/// What a file is to hold.
enum class Content : std::uint8_t { face_track, video };

/// The extensions of the files that can hold `content`, as in ".mp4, .mkv".
std::string extensions_for(Content content);

/// Throws FileError unless the extension of `file` suits `content`. `others` lists further
/// extensions that the caller takes, for the message.
void check_extension(const Path& file, Content content, std::string_view others = {});

/// A sink that writes the draft of `output`.
GstElement* add_file_sink(Pipeline& pipeline, const OutputFile& output);

/// The end of a pipeline: a file in the format of its extension, which must pass check_extension().
/// Tracks are stored in the order in which they are added.
class Writer {
 public:
  struct Format;

  Writer(Pipeline& pipeline, const OutputFile& output);

  /// Codes the raw video that `pictures` gives.
  void add_video(GstElement* pictures);
  /// Stores the packets that `encoder` gives.
  void add_track(GstElement* encoder);
  /// Codes the raw audio that `sound` gives, if the format has room for audio.
  void add_sound(GstElement* sound);
  /// Keeps every audio track, if the format has room for audio: copied where it may be, else coded.
  void add_audio(const Media& media);
  /// Mixes the first audio track of each into one, if there is any and the format has room.
  void add_mixed_audio(const std::vector<const Media*>& sources);

 private:
  [[nodiscard]] bool takes_audio(const GstCaps* caps) const;
  void connect(GstElement* last, const char* pad_template);

  Pipeline& pipeline_;
  const OutputFile& output_;
  const Format& format_;
  GstElement* end_;  ///< the muxer, or the sink if there is none
};

}  // namespace snhc
