#include "gst/speech/synthesiser.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <memory>
#include <optional>
#include <utility>

#include "codec/error.h"
#include "codec/text_lines.h"
#include "gst/speech/voice_protocol.h"

namespace snhc {
namespace {

namespace protocol = voice_protocol;

[[noreturn]] void fail_to_run(const std::string& program, int code) {
  throw ResourceError(program + " cannot be run: " + std::generic_category().message(code));
}

/// Gives 0 or an error number. The program gets none of the host's files, nor its signal settings.
int spawn_with_socket(pid_t& id, char* const* arguments, int socket) {
  posix_spawn_file_actions_t files;
  if (const int fault = posix_spawn_file_actions_init(&files)) return fault;
  const std::unique_ptr<posix_spawn_file_actions_t, int (*)(posix_spawn_file_actions_t*)>
      files_owner(&files, posix_spawn_file_actions_destroy);
  posix_spawnattr_t attributes;
  if (const int fault = posix_spawnattr_init(&attributes)) return fault;
  const std::unique_ptr<posix_spawnattr_t, int (*)(posix_spawnattr_t*)> attributes_owner(
      &attributes, posix_spawnattr_destroy);

  sigset_t none;
  sigset_t all;
  sigemptyset(&none);
  sigfillset(&all);
  for (const int fault : {
           posix_spawn_file_actions_adddup2(&files, socket, protocol::kSocket),
           // A pipe or a camera of the host's would else stay open while a passage is spoken.
           posix_spawn_file_actions_addclosefrom_np(&files, protocol::kSocket + 1),
           // The library prints remarks, and the host's output may be a stream.
           posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDWR, 0),
           posix_spawn_file_actions_adddup2(&files, STDIN_FILENO, STDOUT_FILENO),
           posix_spawn_file_actions_adddup2(&files, STDIN_FILENO, STDERR_FILENO),
           posix_spawnattr_setsigmask(&attributes, &none),
           posix_spawnattr_setsigdefault(&attributes, &all),
           // In a group of its own it is spared Ctrl-C, after which the host may still finish.
           posix_spawnattr_setflags(
               &attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF),
       }) {
    if (fault != 0) return fault;
  }
  return posix_spawn(&id, arguments[0], &files, &attributes, arguments, environ);
}

/// A running snhc-voice, and the socket to it.
class VoiceProcess {
 public:
  explicit VoiceProcess(std::vector<std::string> words) {
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
      fail_to_run(words[0], errno);
    socket_ = ends[0];

    const int fault = spawn_with_socket(id_, arguments.data(), ends[1]);
    close(ends[1]);
    if (fault == 0) return;
    close(socket_);
    fail_to_run(words[0], fault);
  }

  ~VoiceProcess() {
    close(socket_);
    // If the host has collected it already, its number may be another process's by now.
    if (id_ == 0 || waitpid(id_, nullptr, WNOHANG) != 0) return;
    kill(id_, SIGKILL);
    wait_for_end();
  }
  VoiceProcess(const VoiceProcess&) = delete;
  VoiceProcess& operator=(const VoiceProcess&) = delete;

  /// A process that has died shows in its answer.
  void send_text(std::string_view text) const {
    while (!text.empty()) {
      const ssize_t size = send(socket_, text.data(), text.size(), MSG_NOSIGNAL);
      if (size < 0 && errno != EINTR) break;
      text.remove_prefix(std::max<ssize_t>(size, 0));
    }
    shutdown(socket_, SHUT_WR);
  }

  [[nodiscard]] std::string read_answer() const {
    constexpr int kPatience = 30'000;  // milliseconds
    std::string answer;
    std::vector<char> piece(1 << 16);
    for (;;) {
      pollfd wanted{socket_, POLLIN, 0};
      const int ready = poll(&wanted, 1, kPatience);
      if (ready == 0) throw Error("the speech synthesiser does not answer");
      const ssize_t size = ready < 0 ? -1 : read(socket_, piece.data(), piece.size());
      if (size == 0 || (size < 0 && errno != EINTR)) return answer;
      answer.append(piece.data(), std::max<ssize_t>(size, 0));
    }
  }

  /// Gives its status as waitpid() does, or nothing if the host collects its children itself.
  std::optional<int> wait_for_end() {
    const pid_t id = std::exchange(id_, 0);
    int status = 0;
    while (waitpid(id, &status, 0) < 0) {
      if (errno != EINTR) return std::nullopt;
    }
    return status;
  }

 private:
  pid_t id_ = 0;
  int socket_ = -1;
};

/// The library takes the name as a path, and copies it into 40 bytes.
void check_voice_name(const std::string& name) {
  const bool is_plain = std::ranges::all_of(name, [](char byte) {
    return count_letters({&byte, 1}) > 0 || std::strchr(" +-_/(),", byte) != nullptr;
  });
  if (!is_plain || name.empty() || name.size() > 36 || name[0] == '/' || name[0] == '+')
    throw ResourceError("there is no voice " + quoted_text(name) + "; see `espeak-ng --voices`");
}

/// Nothing unless the answer is whole.
std::optional<Utterance> parse_answer(const std::string& answer, const std::string& text) {
  protocol::Header header{};
  if (answer.size() < sizeof header) return std::nullopt;
  std::memcpy(&header, answer.data(), sizeof header);
  const std::size_t sound_start = sizeof header + sizeof(protocol::Mark) * header.mark_count;
  const std::size_t sound_size = sizeof(std::int16_t) * header.sample_count;
  if (answer.size() != sound_start + sound_size || header.sample_rate == 0) return std::nullopt;

  std::vector<PhonemeMark> marks;
  for (std::size_t at = sizeof header; at < sound_start; at += sizeof(protocol::Mark)) {
    protocol::Mark mark{};
    std::memcpy(&mark, &answer[at], sizeof mark);
    marks.push_back({{mark.symbol.begin(), std::ranges::find(mark.symbol, '\0')},
                     mark.millisecond / 1000.0,
                     mark.character});
  }
  std::vector<std::int16_t> samples(header.sample_count);
  if (sound_size > 0) std::memcpy(samples.data(), &answer[sound_start], sound_size);
  return utterance_of(text, static_cast<int>(header.sample_rate), std::move(samples), marks);
}

}  // namespace

Utterance synthesise(const std::filesystem::path& program, const Voice& voice,
                     const std::string& text) {
  check_voice_name(voice.name);
  VoiceProcess process(
      {program, voice.name, std::to_string(voice.rate), std::to_string(voice.pitch)});
  process.send_text(text);
  const std::string answer = process.read_answer();
  const std::optional<int> status = process.wait_for_end();
  if (std::optional<Utterance> utterance = parse_answer(answer, text)) return std::move(*utterance);
  const bool has_refused =
      !status || (WIFEXITED(*status) && WEXITSTATUS(*status) == protocol::kRefused);
  if (has_refused && !answer.empty()) throw ResourceError(answer.c_str());
  throw Error("the speech synthesiser has failed with the voice " + quoted_text(voice.name) +
              (text.empty() ? "" : " on " + quoted_text(text)));
}

}  // namespace snhc
