#include "cli/run_build.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <utility>

#include "base/error.hpp"
#include "base/file.hpp"

namespace lnet::cli {
namespace {

std::string build_program() {
    std::error_code error;
    const std::filesystem::path beside =
        std::filesystem::read_symlink("/proc/self/exe", error).parent_path() / "lnet-build";
    return !error && std::filesystem::exists(beside, error) ? beside.string() : "lnet-build";
}

/// `input` is -1 to pass on our own standard input.
pid_t spawn(std::vector<std::string> words, int input, int output) {
    std::vector<char*> argv;
    argv.reserve(words.size() + 1);
    for (std::string& word : words) argv.push_back(word.data());
    argv.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (input >= 0) posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    pid_t child = 0;
    const int failure = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure != 0) {
        errno = failure;
        throw DataError("cannot run {}: {}; install it beside this program", words[0],
                        system_reason());
    }
    return child;
}

void wait_for(pid_t child) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    if (WIFSIGNALED(status)) throw DataError("lnet-build was ended by signal {}", WTERMSIG(status));
    if (WEXITSTATUS(status) != 0) throw BuildFailed{WEXITSTATUS(status)};
}

}  // namespace

Document run_build(const std::vector<std::string>& arguments, const Document* input) {
    const auto check = [](bool worked) {
        if (!worked) throw DataError("cannot pass data to lnet-build: {}", system_reason());
    };
    const Descriptor fed(input == nullptr ? -1 : memfd_create("document", MFD_CLOEXEC));
    if (input != nullptr) {
        input->write([&](std::string_view bytes) { check(write_all(fed.get(), bytes)); });
        check(lseek(fed.get(), 0, SEEK_SET) == 0);
    }
    std::array<int, 2> ends{};
    check(pipe2(ends.data(), O_CLOEXEC) == 0);
    const Descriptor reading(ends[0]);
    Descriptor writing(ends[1]);

    std::vector<std::string> words{build_program()};
    words.insert(words.end(), arguments.begin(), arguments.end());
    const pid_t child = spawn(std::move(words), fed.get(), writing.get());
    check(writing.close());
    std::string text = read_all(reading.get(), "the output of lnet-build");
    wait_for(child);
    return Document::parse(std::move(text), "the output of lnet-build");
}

}  // namespace lnet::cli
