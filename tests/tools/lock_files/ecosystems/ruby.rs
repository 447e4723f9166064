use super::{Dependency, Ecosystem, Files, Release, SETBACK, Tool, files};
use crate::support::Repo;

pub const BUNDLER: Tool = Tool {
    ecosystem: &Ruby,
    installed_in: "",
    environment: &[("BUNDLE_SILENCE_ROOT_WARNING", "true")],
    lock_file: "Gemfile.lock",
    lock: "bundle lock",
    update: "bundle lock --update NAME",
    frozen: "BUNDLE_FROZEN=true bundle install",
    settles_offline: false,
    on_downgrade: SETBACK,
};

struct Ruby;

const PACK: &str = r#"
require "rubygems/package"
name, version, *need = ARGV
spec = Gem::Specification.new(name, version) { |spec| spec.summary = name; spec.authors = ["Test"] }
spec.add_dependency(*need) unless need.empty?
Gem::Package.build(spec, true, false, "gems/#{spec.file_name}")
File.binwrite("quick/Marshal.4.8/#{spec.spec_name}.rz", Zlib.deflate(Marshal.dump(spec)))
"#;

const INDEX: &str = r#"
require "zlib"
specs = ARGV.each_slice(2).map { |name, version| [name, Gem::Version.new(version), "ruby"] }
File.binwrite("specs.4.8.gz", Zlib.gzip(Marshal.dump(specs)))
File.binwrite("prerelease_specs.4.8.gz", Zlib.gzip(Marshal.dump([])))
"#;

fn range(dependency: &Dependency) -> String {
    dependency.range("= ", "~> 1.0")
}

impl Ecosystem for Ruby {
    fn manifest(&self) -> &'static str {
        "Gemfile"
    }

    fn environment(&self, _: &str, home: &str) -> Vec<(&'static str, String)> {
        vec![("BUNDLE_PATH", format!("{home}/gems"))]
    }

    fn pack(&self, registry: &Repo, release: &Release) {
        for folder in ["gems", "quick/Marshal.4.8"] {
            std::fs::create_dir_all(registry.root.join(folder)).unwrap();
        }
        let mut arguments = ["-e", PACK, release.name, release.version]
            .map(str::to_owned)
            .to_vec();
        arguments.extend(
            release
                .needs
                .iter()
                .flat_map(|dependency| [dependency.name.to_owned(), range(dependency)]),
        );
        registry.run("ruby", &arguments).exits(0);
    }

    fn index(&self, registry: &Repo, _: &str, releases: &[Release]) {
        let releases = releases
            .iter()
            .flat_map(|release| [release.name, release.version]);
        let arguments: Vec<&str> = ["-e", INDEX].into_iter().chain(releases).collect();
        registry.run("ruby", &arguments).exits(0);
    }

    fn project(&self, url: &str, dependencies: &[Dependency], _: &[Release]) -> Files {
        let gems: String = dependencies
            .iter()
            .map(|dependency| format!("gem \"{}\", \"{}\"\n", dependency.name, range(dependency)))
            .collect();
        files([("Gemfile", format!("source \"{url}\"\n\n{gems}"))])
    }
}
