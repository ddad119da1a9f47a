from rapcore.cli import app

app(prog_name="rapcore")
