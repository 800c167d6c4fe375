Feature: Postage

  Scenario: Two stamps cost 170
    When I buy 2 stamps
    Then I pay 170

  Scenario Outline: Each stamp costs the same
    When I buy <stamps> stamps
    Then I pay <cost>

    Examples:
      | stamps | cost |
      | 0      | 0    |
      | 3      | 255  |

  Scenario: A negative number is refused
    Then I cannot buy -1 stamps

  Scenario: Free stamps cost nothing
    Given stamps are free
    When I buy 2 stamps
    Then I pay 0
