package admin

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/directory"
)

// UsersPerPage is how many users one call lists.
const UsersPerPage = 200

// NewUser is an account to add to the embedded directory. With no password it cannot log in.
type NewUser struct {
	Name       string               `json:"name"`
	Password   string               `json:"password,omitempty"`
	Attributes directory.Attributes `json:"attributes,omitempty"`
	Groups     []string             `json:"groups,omitempty"`
}

// Users lists one page of the embedded directory, from the name after the given one.
func (s *Service) Users(ctx context.Context, after string) ([]directory.User, error) {
	if after != "" {
		if err := directory.CheckName(after); err != nil {
			return nil, Invalid("after", err)
		}
	}
	return s.Store.Users().List(ctx, after, UsersPerPage)
}

// AddUser fails with directory.ErrExists where the name is taken.
func (s *Service) AddUser(ctx context.Context, given NewUser) (directory.User, error) {
	user := directory.User{Name: given.Name, Attributes: given.Attributes, Groups: given.Groups}
	problems := []error{Invalid("name", directory.CheckName(user.Name))}
	if user.Name != "" && strings.Trim(user.Name, ".") == "" {
		problems = append(problems, Invalid("name", errors.New("a name cannot be dots alone")))
	}
	if len(given.Password) > 72 {
		problems = append(problems, Invalid("password", errors.New("a password has at most 72 bytes")))
	}
	if err := errors.Join(problems...); err != nil {
		return user, err
	}
	if err := s.Store.Users().Create(ctx, user, given.Password); err != nil {
		return user, fmt.Errorf("the user %q was not added: %w", user.Name, err)
	}
	s.Logger.InfoContext(ctx, "user added", "name", user.Name)
	return user, nil
}

// DeleteUser removes an account with its persistent identifiers.
func (s *Service) DeleteUser(ctx context.Context, name string) error {
	_, err := s.Store.Users().Lookup(ctx, name)
	if err == nil {
		err = s.Store.Users().Delete(ctx, name)
	}
	if err != nil {
		return fmt.Errorf("the user %q was not deleted: %w", name, err)
	}
	s.Logger.InfoContext(ctx, "user deleted", "name", name)
	return nil
}
