#include "base/folding.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

#include "base/text.hpp"

namespace lnet {
namespace {

bool is_ascii(std::string_view text) {
    return std::all_of(text.begin(), text.end(),
                       [](char c) { return static_cast<unsigned char>(c) < 0x80U; });
}

std::string mapped(std::string_view text, int options, utf8proc_custom_func first = nullptr) {
    utf8proc_uint8_t* bytes = nullptr;
    const utf8proc_ssize_t size = utf8proc_map_custom(
        reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &bytes,
        static_cast<utf8proc_option_t>(options), first, nullptr);
    const std::unique_ptr<void, void (*)(void*)> owner(bytes, std::free);
    if (size == UTF8PROC_ERROR_NOMEM) throw std::bad_alloc();
    if (size < 0) return std::string(text);
    return {reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(size)};
}

/// For decomposed text. An accent becomes a character that UTF8PROC_IGNORE drops, because
/// UTF8PROC_STRIPMARK would take the vowels out of Hindi and Thai too.
utf8proc_int32_t plain_letter(utf8proc_int32_t code, void* /*data*/) {
    constexpr utf8proc_int32_t soft_hyphen = 0xAD;
    if (code >= 0x300 && code <= 0x36F) return soft_hyphen;
    // Unicode does not take these apart.
    constexpr std::u32string_view whole = U"ÆæÐðØøÞþßĐđĦħıŁł";
    constexpr std::string_view plain = "AaDdOoPpsDdHhiLl";
    const std::size_t at = whole.find(static_cast<char32_t>(code));
    return at == std::u32string_view::npos ? code : plain[at];
}

}  // namespace

std::string without_accents(std::string_view text) {
    if (is_ascii(text)) return std::string(text);
    return mapped(mapped(text, UTF8PROC_DECOMPOSE), UTF8PROC_COMPOSE | UTF8PROC_IGNORE,
                  plain_letter);
}

std::string fold(std::string_view text) {
    if (is_ascii(text) || !is_utf8(text)) return to_lower(text);
    return without_accents(mapped(text, UTF8PROC_CASEFOLD));
}

std::string level_key(std::string_view text) {
    text = trim(text);
    if (is_ascii(text) || !is_utf8(text)) return to_lower(text);
    return mapped(text, UTF8PROC_CASEFOLD | UTF8PROC_COMPOSE);
}

}  // namespace lnet
