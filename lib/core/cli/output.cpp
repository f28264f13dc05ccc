#include "cli/output.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <system_error>

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/text.hpp"

namespace lnet::cli {
namespace {

namespace fs = std::filesystem;

std::array<char, PATH_MAX> staged_directory{};

/// Uses system calls only, because a signal handler calls it.
void remove_staged_directory() {
    const int directory = open(staged_directory.data(), O_RDONLY | O_DIRECTORY);
    if (directory < 0) return;
    alignas(dirent64) std::array<char, 8192> entries{};
    const ssize_t size = getdents64(directory, entries.data(), entries.size());
    for (ssize_t at = 0; at < size;) {
        const auto* const entry = reinterpret_cast<const dirent64*>(entries.data() + at);
        unlinkat(directory, entry->d_name, 0);
        at += entry->d_reclen;
    }
    close(directory);
    rmdir(staged_directory.data());
    staged_directory[0] = '\0';
}

void clean_up_and_die(int signal_number) {
    remove_staged_directory();
    static_cast<void>(std::signal(signal_number, SIG_DFL));
    static_cast<void>(std::raise(signal_number));
}

void clean_up_on_signals() {
    for (const int signal_number : {SIGHUP, SIGINT, SIGTERM}) {
        if (std::signal(signal_number, clean_up_and_die) == SIG_IGN) {
            static_cast<void>(std::signal(signal_number, SIG_IGN));  // as nohup asked
        }
    }
}

[[noreturn]] void fail_to_write(const std::string& name) {
    throw DataError("cannot write {}: {}", name, system_reason());
}

void write_to(int descriptor, const std::string& name, const Writer& write) {
    write([&](std::string_view bytes) {
        if (!write_all(descriptor, bytes)) fail_to_write(name);
    });
}

void write_file(const std::string& path, const std::string& name, const Writer& write) {
    Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
    if (file.get() < 0) fail_to_write(name);
    write_to(file.get(), name, write);
    if (!file.close()) fail_to_write(name);
}

/// The file that a chain of symbolic links ends at, whether or not it exists yet.
fs::path link_target(fs::path path) {
    std::error_code error;
    for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops) {
        path = path.parent_path() / fs::read_symlink(path, error);
    }
    return path;
}

/// Devices, pipes and the process's own descriptors must be written to, not replaced.
bool is_stream(const std::string& path) {
    std::error_code error;
    return path == "/dev/stdout" || path == "/dev/stderr" || path.starts_with("/dev/fd/") ||
           (fs::exists(path, error) && !fs::is_regular_file(path, error));
}

bool is_same_file(const struct stat& a, const std::string& path) {
    struct stat b {};
    const int status = path == "-" ? fstat(STDIN_FILENO, &b) : stat(path.c_str(), &b);
    return status == 0 && S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

bool is_locked(const fs::path& path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    struct flock lock {};
    lock.l_type = F_WRLCK;
    lock.l_whence = SEEK_SET;
    return fcntl(file.get(), F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

/// SQLite would apply the log of the old GeoPackage to the new one, and so corrupt it. An empty log
/// that nobody holds is only what a reader left behind.
void refuse_open_database(const fs::path& path) {
    for (const char* suffix : {"-wal", "-journal"}) {
        const std::string log = path.string() + suffix;
        std::error_code error;
        const std::uintmax_t size = fs::file_size(log, error);
        if (error || (size == 0 && !is_locked(path))) continue;
        throw DataError(
            "cannot replace {}: another program has it open; close it there, or write to another "
            "file. If none has, {} holds the edits of one that crashed: open and close the file in "
            "a GIS, or remove both",
            path.string(), log);
    }
}

/// Only root may give a file away, but any member of its group may keep that.
void copy_ownership(const struct stat& old, int file) {
    for (const uid_t owner : {old.st_uid, static_cast<uid_t>(-1)}) {
        if (fchown(file, owner, old.st_gid) == 0) break;
    }
    fchmod(file, old.st_mode & 0777U);
}

}  // namespace

std::vector<std::string> parts_of(const std::string& path) {
    const std::string extension = to_lower(fs::path(path).extension().string()) + " ";
    for (const char* family :
         {".shp .dbf .shx .prj .cpg ", ".tab .dat .map .id .ind ", ".mif .mid "}) {
        if (extension.size() == 1 || !contains(family, extension)) continue;
        std::vector<std::string> parts;
        for (std::string part : split(trim(family), ' ')) {
            parts.push_back(fs::path(path).replace_extension(part));
            for (char& c : part) c = is_letter(c) ? static_cast<char>(c - 'a' + 'A') : c;
            parts.push_back(fs::path(path).replace_extension(part));
        }
        if (std::find(parts.begin(), parts.end(), path) == parts.end()) parts.push_back(path);
        // Without the main file, NAME.dat is a file like any other.
        std::error_code error;
        if (std::string_view(family).starts_with(extension) || fs::exists(parts[0], error) ||
            fs::exists(parts[1], error))
            return parts;
    }
    return {path};
}

void refuse_input_folder(const std::string& path) {
    throw UsageError(
        "{} is in a folder that is an input, and inputs are never changed; write to "
        "another folder",
        path);
}

Staging::Staging(const std::string& destination) : destination_(link_target(destination)) {
    const std::string pattern = destination_.parent_path() / ".lnet-XXXXXX";
    if (pattern.size() >= staged_directory.size()) {
        errno = ENAMETOOLONG;
        fail_to_write(destination);
    }
    clean_up_on_signals();
    std::memcpy(staged_directory.data(), pattern.c_str(), pattern.size() + 1);
    if (mkdtemp(staged_directory.data()) == nullptr) fail_to_write(destination);
    directory_ = staged_directory.data();
}

Staging::~Staging() { remove_staged_directory(); }

void Staging::write(const fs::path& file, const Writer& writer) const {
    write_file(file, destination_.parent_path() / file.filename(), writer);
}

void Staging::commit() {
    const std::vector<fs::path> files(fs::directory_iterator(directory_), {});
    for (const fs::path& file : files) {
        const fs::path target = destination_.parent_path() / file.filename();
        const Descriptor written(open(file.c_str(), O_RDONLY | O_CLOEXEC));
        if (written.get() < 0 || fsync(written.get()) != 0) fail_to_write(target);
        struct stat old {};
        if (stat(target.c_str(), &old) == 0) copy_ownership(old, written.get());
        refuse_open_database(target);
    }
    for (const fs::path& file : files) {
        const fs::path target = destination_.parent_path() / file.filename();
        if (rename(file.c_str(), target.c_str()) != 0) fail_to_write(target);
    }
}

void write_output(const std::string& path, const Writer& write) {
    if (path.empty() || path == "-") {
        write_to(STDOUT_FILENO, "standard output", write);
        // Network file systems report a full disk only on close.
        if (!Descriptor(dup(STDOUT_FILENO)).close()) fail_to_write("standard output");
    } else if (is_stream(path)) {
        write_file(path, path, write);
    } else {
        Staging staging(path);
        staging.write(staging.path(), write);
        staging.commit();
    }
}

void check_output(const std::string& path, const std::vector<std::string>& inputs) {
    if (path.empty() || path == "-") return;
    for (const std::string& written : parts_of(path)) {
        struct stat output {};
        if (stat(written.c_str(), &output) != 0) continue;
        if (S_ISDIR(output.st_mode)) throw DataError("cannot write {}: it is a directory", written);
        for (const std::string& input : inputs) {
            for (const std::string& part : parts_of(input)) {
                if (!is_same_file(output, part)) continue;
                throw UsageError(
                    "{} is an input, and inputs are never overwritten; write to another file",
                    written);
            }
        }
    }
    const fs::path directory = fs::absolute(link_target(path)).parent_path();
    if (is_stream(path)) return;
    for (const std::string& input : inputs) {
        std::error_code error;
        if (fs::equivalent(input, directory, error)) refuse_input_folder(path);
    }
    if (access(directory.c_str(), W_OK) != 0) fail_to_write(path);
    refuse_open_database(link_target(path));
}

}  // namespace lnet::cli
