"""A Spack recipe for pgem. It is untried: it was written from Spack's documentation, and never run.

Copy it to packages/pgem/package.py in a repository of your own. Then, in an unpacked release
archive, which holds the Go modules: spack dev-build pgem@main
"""

from spack_repo.builtin.build_systems.makefile import MakefilePackage

from spack.package import *


class Pgem(MakefilePackage):
    """Partitions and clusters very large graphs, also through the calls of METIS and ParMETIS."""

    has_code = False  # there is no address to fetch it from

    version("main")

    variant("mpi", default=True, description="Build with MPI, and with the calls of ParMETIS")
    variant("int64", default=False, description="Use a 64-bit idx_t, as metis+int64 does")
    variant("real64", default=False, description="Use a 64-bit real_t, as metis+real64 does")
    variant(
        "metis", default="5.1", values=("5.1", "5.2"), multi=False, description="Number the options as this METIS does"
    )

    requires("platform=linux")
    depends_on("c", type="build")
    depends_on("go@1.26:", type="build")
    depends_on("binutils", type="build")
    depends_on("mpi", when="+mpi")

    def setup_build_environment(self, env):
        env.set("GOCACHE", join_path(self.stage.path, "go-cache"))
        env.set("GOTOOLCHAIN", "local")

    def settings(self):
        spec = self.spec
        return [
            f"PREFIX={self.prefix}",
            f"MPICC={spec['mpi'].mpicc}" if spec.satisfies("+mpi") else "MPI=0",
            f"IDXTYPEWIDTH={64 if spec.satisfies('+int64') else 32}",
            f"REALTYPEWIDTH={64 if spec.satisfies('+real64') else 32}",
            f"METIS_VERSION={spec.variants['metis'].value}",
        ]

    @property
    def build_targets(self):
        return ["all", *self.settings()]

    @property
    def install_targets(self):
        return ["install", *self.settings()]
