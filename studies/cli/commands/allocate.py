from ...jobs.allocate.keywords import AllocateKeywords
from ..calculator_command import calculator_command

command = calculator_command("allocate", AllocateKeywords)
