#!/bin/sh
# Unpacks Debian 13's Z3 into FOLDER, with the C and C++ libraries that it needs, and writes FOLDER/run,
# which starts a program on them. It installs nothing, and leaves apt's own state alone.
# Usage: fetch-newer-z3.sh FOLDER
set -eu

mirror=$(sh "$(dirname "$0")/debian-mirror.sh")
mkdir -p "$1"
cd "$1"
rm -rf apt root
mkdir -p apt/parts apt/lists/partial apt/cache apt/packages
: > apt/status
echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" > apt/sources.list

# The machine's hooks would act on its own caches.
cat > apt/config <<CONFIG
Dir::Etc::sourcelist "$PWD/apt/sources.list";
Dir::Etc::sourceparts "$PWD/apt/parts";
Dir::State::lists "$PWD/apt/lists";
Dir::State::status "$PWD/apt/status";
Dir::Cache "$PWD/apt/cache";
Acquire::Languages "none";
APT::Update::Error-Mode "any";
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
CONFIG

apt-get -qq -c apt/config update
(cd apt/packages && apt-get -qq -c ../config download libz3-4 libc6 libstdc++6 libgcc-s1)
for package in apt/packages/*.deb; do dpkg-deb -x "$package" root; done
rm -rf apt

libraries=$(dirname root/usr/lib/*/libz3.so.4)
cat > run <<RUN
#!/bin/sh
here=\$(dirname "\$0")
exec "\$here/$(echo "$libraries"/ld*.so.[0-9])" --library-path "\$here/$libraries" "\$@"
RUN
chmod +x run
