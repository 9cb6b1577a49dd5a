#include "gst/glue/picture_file.h"

#include <gdk-pixbuf/gdk-pixbuf.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>

#include "gst/glue/pointers.h"

namespace snhc {
namespace {

using PixbufPtr = std::unique_ptr<GdkPixbuf, FreeWith<g_object_unref>>;

/// Twice what the largest picture takes with four channels of 16 bits and no compression.
constexpr std::size_t kMaxPictureBytes = std::size_t{1} << 30;

/// Decodes a picture from the pieces of its file. Faults are DataErrors that start with `subject`.
class Loader {
 public:
  explicit Loader(std::string subject) : subject_(std::move(subject)) {
    g_signal_connect(loader_, "size-prepared", G_CALLBACK(check_size), this);
  }
  ~Loader() {
    gdk_pixbuf_loader_close(loader_, nullptr);
    g_object_unref(loader_);
    g_clear_error(&error_);
  }
  Loader(const Loader&) = delete;
  Loader& operator=(const Loader&) = delete;

  void write(ByteSpan bytes) {
    check(gdk_pixbuf_loader_write(loader_, bytes.data(), bytes.size(), &error_));
  }

  PixbufPtr finish() {
    check(gdk_pixbuf_loader_close(loader_, &error_) &&
          gdk_pixbuf_loader_get_pixbuf(loader_) != nullptr);
    PixbufPtr upright(gdk_pixbuf_apply_embedded_orientation(gdk_pixbuf_loader_get_pixbuf(loader_)));
    if (!upright) throw std::bad_alloc();
    return upright;
  }

 private:
  static void check_size(GdkPixbufLoader* loader, int width, int height, Loader* self) {
    self->width_ = width;
    self->height_ = height;
    // A size of 0 stops the decoder before it allocates.
    if (self->too_large()) gdk_pixbuf_loader_set_size(loader, 0, 0);
  }

  [[nodiscard]] bool too_large() const { return std::max(width_, height_) > kMaxPictureSide; }

  void check(bool succeeded) const {
    if (too_large()) {
      throw DataError(subject_ + " is " + std::to_string(width_) + "x" + std::to_string(height_) +
                      "; no side may be over " + std::to_string(kMaxPictureSide));
    }
    if (succeeded) return;
    throw DataError(subject_ + " cannot be decoded: " +
                    (error_ != nullptr ? error_->message : "it has no image"));
  }

  std::string subject_;
  GdkPixbufLoader* loader_ = gdk_pixbuf_loader_new();
  GError* error_ = nullptr;
  int width_ = 0;
  int height_ = 0;
};

/// Follows the markers, so that a thumbnail's end does not pass for the picture's.
bool jpeg_has_end(ByteSpan bytes) {
  constexpr int kMarker = 0xFF;
  constexpr int kEnd = 0xD9;
  for (std::size_t at = 0; at + 1 < bytes.size(); ++at) {
    if (bytes[at] != kMarker) continue;
    const int code = bytes[at + 1];
    if (code == kEnd) return true;
    const bool has_length = code >= 0xC0 && code != kMarker && (code < 0xD0 || code > kEnd);
    if (has_length && at + 3 < bytes.size()) at += 1 + (bytes[at + 2] << 8 | bytes[at + 3]);
  }
  return false;
}

/// gdk-pixbuf shows what it has of a PNG or JPEG file, and does not say that the rest is missing.
bool is_cut_short(ByteSpan bytes) {
  const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  if (text.starts_with("\x89PNG")) return text.rfind("IEND") == std::string_view::npos;
  return text.starts_with("\xFF\xD8") && !jpeg_has_end(bytes);
}

void check_whole(ByteSpan bytes, const std::string& subject) {
  if (bytes.empty()) throw DataError(subject + " is empty");
  if (is_cut_short(bytes)) throw DataError(subject + " is cut short");
}

Plane<std::array<std::uint8_t, 4>> samples_of(const PixbufPtr& pixbuf) {
  const PlaneSpan<const std::uint8_t> samples{
      gdk_pixbuf_read_pixels(pixbuf.get()), gdk_pixbuf_get_width(pixbuf.get()),
      gdk_pixbuf_get_height(pixbuf.get()), gdk_pixbuf_get_rowstride(pixbuf.get())};
  const int channels = gdk_pixbuf_get_n_channels(pixbuf.get());
  Plane<std::array<std::uint8_t, 4>> picture(samples.width, samples.height, {0, 0, 0, UINT8_MAX});
  for (int y = 0; y < samples.height; ++y) {
    for (int x = 0; x < samples.width; ++x) {
      std::copy_n(&samples.at(x * channels, y), channels, picture.at(x, y).begin());
    }
  }
  return picture;
}

}  // namespace

Plane<std::array<std::uint8_t, 4>> read_picture_file(const std::string& path) {
  const std::string subject = "the picture " + path;
  const auto unreadable = [&] {
    const char* cause = g_strerror(errno);
    return ResourceError(subject + " cannot be read: " + cause);
  };
  const std::unique_ptr<FILE, FreeWith<fclose>> file(fopen(path.c_str(), "rbe"));
  if (!file) throw unreadable();
  const auto check_length = [&](std::uintmax_t length) {
    if (length > kMaxPictureBytes) throw DataError(subject + " has over 1 GiB");
  };
  if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored))
    check_length(std::filesystem::file_size(path, ignored));
  // Decoded as it comes, so that a large file that is no picture is refused at once.
  Loader loader(subject);
  Bytes piece(1 << 16);
  Bytes bytes;
  while (const std::size_t size = fread(piece.data(), 1, piece.size(), file.get())) {
    check_length(bytes.size() + size);
    loader.write(ByteSpan(piece).first(size));
    std::copy_n(piece.begin(), size, std::back_inserter(bytes));
  }
  if (ferror(file.get()) != 0) throw unreadable();
  check_whole(bytes, subject);
  return samples_of(loader.finish());
}

Plane<std::array<std::uint8_t, 4>> decode_picture(ByteSpan bytes, const std::string& name) {
  const std::string subject = "the picture " + name;
  check_whole(bytes, subject);
  Loader loader(subject);
  loader.write(bytes);
  return samples_of(loader.finish());
}

}  // namespace snhc
