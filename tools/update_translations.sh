#!/bin/sh
# Brings each catalogue in resources/translations up to date with the texts in the code.
# A new text gets a blank translation, and a changed one is marked as needing work.
set -eu
cd "$(dirname "$0")/.."
template=$(mktemp)
trap 'rm "$template"' EXIT
# Without the last rule, xgettext would take the “% o” of “5 % of them” for a placeholder.
{ ls ./*.py && find core ui -name '*.py'; } | LC_ALL=C sort |
    xgettext --files-from=- --language=Python --from-code=UTF-8 --keyword=tr --keyword=Phrase \
        --add-location=file --output=- |
    sed -e '/^"POT-Creation-Date/d' -e '/^"Report-Msgid-Bugs-To/d' \
        -e '/^#, python-format$/d' -e '/^#,/s/ python-format,//' >"$template"
for catalogue in resources/translations/*.po; do
    msgmerge --quiet --update --backup=none --no-wrap --add-location=file "$catalogue" "$template"
    msgattrib --no-obsolete --no-wrap --add-location=file --output-file="$catalogue" "$catalogue"
done
