from ...jobs.demonstrate.keywords import DemonstrateKeywords
from ..calculator_command import calculator_command

command = calculator_command("demonstrate", DemonstrateKeywords)
