from smafc.cli import run

run()
