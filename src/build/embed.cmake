# Run as a script: writes OUTPUT, the table of src/web/assets.h. FILES lists pairs, each a path on the
# server and the file with its bytes.
set(type.css "text/css; charset=utf-8")
set(type.html "text/html; charset=utf-8")
set(type.js "text/javascript; charset=utf-8")
set(type.json "application/json")
set(type.kad "text/plain; charset=utf-8")
set(type.svg "image/svg+xml")

set(arrays "")
set(entries "")
while(FILES)
  list(POP_FRONT FILES path file)
  get_filename_component(extension "${path}" LAST_EXT)
  string(MAKE_C_IDENTIFIER "bytes${path}" name)
  file(SHA1 "${file}" tag)
  file(READ "${file}" bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${bytes}")
  string(APPEND arrays "static const unsigned char ${name}[] = {${bytes}0};\n")
  string(APPEND entries
    "    {\"${path}\", \"${type${extension}}\", \"\\\"${tag}\\\"\", ${name}, sizeof ${name} - 1},\n")
endwhile()
file(WRITE "${OUTPUT}"
  "#include \"web/assets.h\"\n\n${arrays}\nconst Asset assets[] = {\n${entries}    {0},\n};\n")
