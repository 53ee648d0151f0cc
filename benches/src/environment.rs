//! The settings of a run, its folders and the machine it runs on.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use nearmatch_primitives::Kernels;
use serde::{Deserialize, Serialize};

/// Whether `NEARMATCH_BENCH_LARGE=1` asks for the large sizes too.
pub fn large() -> bool {
    env::var_os("NEARMATCH_BENCH_LARGE").is_some_and(|value| value == "1")
}

/// The top folder of the checkout.
pub fn workspace_root() -> &'static Path {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.parent().expect("the package is in a workspace")
}

/// A folder under `target/` for the files that a benchmark makes.
pub fn scratch_folder() -> PathBuf {
    let folder = target_folder().join("nearmatch-scratch");
    fs::create_dir_all(&folder).expect("the target folder is writable");
    folder
}

pub(crate) fn target_folder() -> PathBuf {
    workspace_root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// Makes the kernels that `NEARMATCH_KERNELS` names the default, and returns their name.
pub(crate) fn force_kernels() -> Option<String> {
    let name = env::var("NEARMATCH_KERNELS").ok()?;
    let mut available = Kernels::available();
    let kernels = available.find(|kernels| kernels.instruction_set().name() == name);
    kernels
        .unwrap_or_else(|| panic!("NEARMATCH_KERNELS={name}: this CPU has no such kernels"))
        .set_default();
    Some(name)
}

/// Where and on what a table was measured.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub(crate) struct Machine {
    pub(crate) cpu: String,
    pub(crate) compiler: String,
    /// `None` if the run had not read the corpus.
    pub(crate) corpus: Option<String>,
}

impl Machine {
    pub(crate) fn current() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let model = cpu_model().unwrap_or_else(|| env::consts::ARCH.into());
        let fastest = Kernels::available().next().unwrap_or_default();
        Self {
            cpu: format!(
                "{model}, {cores} cores, `{}` kernels",
                fastest.instruction_set()
            ),
            compiler: output_of("rustc", &["--version"]).unwrap_or_else(|| "unknown".into()),
            corpus: crate::corpus::description_if_loaded(),
        }
    }
}

fn cpu_model() -> Option<String> {
    let Ok(info) = fs::read_to_string("/proc/cpuinfo") else {
        return output_of("sysctl", &["-n", "machdep.cpu.brand_string"]);
    };
    let line = info.lines().find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().into())
}

fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    output.status.success().then(|| text.trim().into())
}
